from .errors import EmgStudioError, InputError, MissingInfoError, OutputError, SettingError
from .files.eaf import read_annotation, save_annotation
from .files.emgmodel import load_model, save_model
from .files.emgstudy import load_study, save_study
from .files.manifest import read_trials
from .files.readers import read
from .files.sites import analyse_site, open_site, relink
from .files.unit_tables import save_firings, save_measures
from .files.wav import save_sound
from .gesture.calibration import Calibration, calibrate
from .gesture.decoders.wavelet_svm import WaveletSvm
from .gesture.evaluation import Evaluation, evaluate_gestures
from .gesture.model import Classification, Decision, GestureModel
from .gesture.settings import GestureSettings
from .gesture.trials import Trial, trials_from_spans
from .live.decoding import LiveDecision, decode_live
from .live.playback import listen
from .needle.analysis import analyse_needle
from .needle.decomposition import Decomposition
from .needle.findings import Findings
from .needle.insight import Insight
from .needle.measures import measure_potential
from .needle.scoring import score_candidates, score_units
from .needle.settings import NeedleSettings
from .needle.study import Site, Study
from .needle.unit import MotorUnit
from .progress import Cancelled, Progress
from .recording import Recording, Span
from .simulation.needle import simulate_needle
from .simulation.surface import simulate_gestures

__version__: str

__all__ = [
    "Calibration",
    "Cancelled",
    "Classification",
    "Decision",
    "Decomposition",
    "EmgStudioError",
    "Evaluation",
    "Findings",
    "GestureModel",
    "GestureSettings",
    "InputError",
    "Insight",
    "LiveDecision",
    "MissingInfoError",
    "MotorUnit",
    "NeedleSettings",
    "OutputError",
    "Progress",
    "Recording",
    "SettingError",
    "Site",
    "Span",
    "Study",
    "Trial",
    "WaveletSvm",
    "analyse_needle",
    "analyse_site",
    "calibrate",
    "decode_live",
    "evaluate_gestures",
    "listen",
    "load_model",
    "load_study",
    "measure_potential",
    "open_site",
    "read",
    "read_annotation",
    "read_trials",
    "relink",
    "save_annotation",
    "save_firings",
    "save_measures",
    "save_model",
    "save_sound",
    "save_study",
    "score_candidates",
    "score_units",
    "simulate_gestures",
    "simulate_needle",
    "trials_from_spans",
]
