from .errors import EmgStudioError, InputError, MissingInfoError, OutputError, SettingError
from .files.eaf import read_annotation, save_annotation
from .files.emgmodel import load_model, save_model
from .files.manifest import read_trials
from .files.readers import read
from .gesture.calibration import Calibration, calibrate
from .gesture.decoders.wavelet_svm import WaveletSvm
from .gesture.evaluation import Evaluation, evaluate_gestures
from .gesture.model import Classification, Decision, GestureModel
from .gesture.settings import GestureSettings
from .gesture.trials import Trial, trials_from_spans
from .live.decoding import LiveDecision, decode_live
from .needle.analysis import analyse_needle
from .needle.decomposition import Decomposition
from .needle.scoring import score_candidates, score_units
from .needle.settings import NeedleSettings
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
    "GestureModel",
    "GestureSettings",
    "InputError",
    "LiveDecision",
    "MissingInfoError",
    "MotorUnit",
    "NeedleSettings",
    "OutputError",
    "Progress",
    "Recording",
    "SettingError",
    "Span",
    "Trial",
    "WaveletSvm",
    "analyse_needle",
    "calibrate",
    "decode_live",
    "evaluate_gestures",
    "load_model",
    "read",
    "read_annotation",
    "read_trials",
    "save_annotation",
    "save_model",
    "score_candidates",
    "score_units",
    "simulate_gestures",
    "simulate_needle",
    "trials_from_spans",
]
