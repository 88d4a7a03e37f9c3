"""Candidates are the highest peaks over a threshold that follows the signal's size."""

import numpy as np

from emgstudio.needle.detection.candidates import Detection, highest_peaks
from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.needle.settings import NeedleSettings
from emgstudio.recording import Samples


def detect(signal: NeedleSignal, settings: NeedleSettings) -> Detection:
    threshold_uv = settings.peak_threshold_uv or peak_threshold(signal.samples_uv)
    peaks = highest_peaks(signal.samples_uv, threshold_uv, signal.to_samples(settings.window_s / 2))
    return Detection(peaks, signal.samples_uv, (threshold_uv,))


def peak_threshold(samples_uv: Samples) -> float:
    """The paper's rule. Its first case keeps one giant spike from hiding all the others."""
    highest, mean_magnitude = float(samples_uv.max()), float(np.abs(samples_uv).mean())
    return 5 * mean_magnitude if highest > 30 * mean_magnitude else highest / 5
