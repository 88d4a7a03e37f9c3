"""From labelled trials to a model with its honest error."""

from collections.abc import Sequence
from dataclasses import dataclass

from emgstudio.gesture.decoders import DECODERS
from emgstudio.gesture.evaluation import cross_validate, too_few
from emgstudio.gesture.model import GestureModel
from emgstudio.gesture.search import WaveletSearch
from emgstudio.gesture.settings import GestureSettings
from emgstudio.gesture.trials import Trial, cut_windows
from emgstudio.progress import Progress


@dataclass(frozen=True, eq=False)
class Calibration:
    model: GestureModel
    search: WaveletSearch | None
    warnings: tuple[str, ...]


def calibrate(
    trials: Sequence[Trial], settings: GestureSettings | None = None, *, progress: Progress | None = None
) -> Calibration:
    """Train on all the trials, and cross-validate the whole procedure for the model's `evaluation`."""
    settings, progress = settings or GestureSettings(), progress or Progress()
    progress.report(0, "Cutting windows")
    data = cut_windows(trials, settings)
    decoder = DECODERS[settings.decoder].from_settings(settings)
    decoder.fit(data.windows, data.labels, data.groups, progress.part(0, 0.3))
    evaluation = cross_validate(data, settings, progress.part(0.3, 1))
    model = GestureModel(
        decoder=settings.decoder,
        labels=tuple(decoder.classes_.tolist()),
        layout=data.layout,
        window_s=settings.window_s,
        step_s=settings.step_s,
        steps=decoder.steps_,
        wavelet_angles=getattr(decoder, "angles_", None),
        evaluation=evaluation,
        simulated=data.simulated,
    )
    untested = f"This decoder is untuned and its error is unknown: {too_few(data)}"
    return Calibration(model, decoder.search_, evaluation.warnings if evaluation else (*data.warnings, untested))
