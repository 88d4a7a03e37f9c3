"""From a needle recording to candidates, and from those to motor units."""

import dataclasses

import numpy as np

from emgstudio.errors import SettingError
from emgstudio.needle.clustering import CLUSTERINGS
from emgstudio.needle.decomposition import Decomposition
from emgstudio.needle.detectors import DETECTORS
from emgstudio.needle.detectors.detection import Detection
from emgstudio.needle.settings import NeedleSettings
from emgstudio.needle.signal import NeedleSignal, prepare_signal
from emgstudio.needle.unit import MotorUnit
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Recording, frozen_array


def analyse_needle(
    recording: Recording,
    settings: NeedleSettings | None = None,
    *,
    channel: str | int | None = None,
    progress: Progress | None = None,
) -> Decomposition:
    """Find the motor units in one channel: by name, by index from 0, or else the first."""
    settings, progress = settings or NeedleSettings(), progress or Progress()
    progress.report(0, "Filtering")
    signal = prepare_signal(recording, settings, channel or 0)
    if channel is None and recording.channel_count > 1:
        warning = (
            f"{recording.name} has {recording.channel_count} channels, and only the first, "
            f"{recording.channel_names[0]}, was analysed. Pick a channel to analyse another."
        )
        signal = dataclasses.replace(signal, warnings=(*signal.warnings, warning))
    progress.report(0.3, "Detecting candidates")
    return decompose(signal, detect(signal, settings, settings.detector).peaks, settings, progress.part(0.4, 1))


def detect(signal: NeedleSignal, settings: NeedleSettings, detector: str) -> Detection:
    """The detector's candidates, less those whose window lacks samples."""
    detection = DETECTORS[detector](signal, settings)
    reach = signal.to_samples(settings.window_s / 2)
    before, after = np.searchsorted(signal.missing, [detection.peaks - reach, detection.peaks + reach + 1])
    return dataclasses.replace(detection, peaks=detection.peaks[before == after])


def detect_with_all(signal: NeedleSignal, settings: NeedleSettings) -> tuple[dict[str, Detection], list[str]]:
    """Each detector's candidates, and why any but the chosen one could not run."""
    detections, refusals = {}, []
    for detector in DETECTORS:
        try:
            detections[detector] = detect(signal, settings, detector)
        except SettingError as error:
            if detector == settings.detector:
                raise
            refusals.append(str(error))
    return detections, refusals


def decompose(
    signal: NeedleSignal, peaks: Indices, settings: NeedleSettings, progress: Progress, first_id: int = 1
) -> Decomposition:
    """Sort candidates into units, numbered from the largest potential down."""
    trains_s = CLUSTERINGS[settings.clustering](signal, peaks, settings, progress)
    found = sorted((MotorUnit.from_firings(0, train, signal) for train in trains_s), key=lambda u: -u.amplitude_uv)
    units = tuple(dataclasses.replace(unit, id=unit_id) for unit_id, unit in enumerate(found, first_id))
    warnings = signal.warnings
    if not units:
        cause = f"the {len(peaks)} candidates hold no repeated shape" if len(peaks) else "there are no candidates"
        warnings += (
            f"No motor units were found: {cause}. Check the unit of measure, lower the threshold, "
            "try another detector, or record at slight effort.",
        )
    candidates_s = frozen_array(peaks / signal.rate_hz)
    return Decomposition(signal, settings, candidates_s, units, first_id + len(units), warnings)
