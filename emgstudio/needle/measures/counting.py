"""Which motor units stand for their muscle.

Quantitative EMG measures only MUAPs from near the needle, and tells them by their sharpness, as multi-MUP analysis does
(Stålberg et al. 1995). There is no floor on amplitude, which would drop the small units of a myopathy, and no need for
a good grade, which would drop the unstable ones of motor neuron disease.
"""

import numpy as np

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

scipy_ndimage = LazyModule("scipy.ndimage")

NEAR_UV_PER_MS = 300.0

_SMOOTHING_S = 0.00008
_FEWEST_FIRINGS, _FEWEST_POOR_FIRINGS = 5, 20
_MOST_NOISE_UV, _MOST_NOISE_SHARE = 7.0, 0.01


def steepest_slope_uv_per_ms(waveform_uv: Samples, rate_hz: float) -> float:
    smooth_uv = scipy_ndimage.gaussian_filter1d(waveform_uv.astype(float), _SMOOTHING_S * rate_hz)
    return float(np.abs(np.diff(smooth_uv)).max() * rate_hz / 1000)


def reason_not_to_count(waveform_uv: Samples, rate_hz: float, noise_uv: float, firings: int, poor: bool) -> str | None:
    if (slope := steepest_slope_uv_per_ms(waveform_uv, rate_hz)) < NEAR_UV_PER_MS:
        return f"It is distant: its steepest slope is {int(slope)} µV/ms, and a near unit has {NEAR_UV_PER_MS:g}."
    if firings < (fewest := _FEWEST_POOR_FIRINGS if poor else _FEWEST_FIRINGS):
        return f"It has too few firings: {firings}, where {'a poorly sorted' if poor else 'a'} unit needs {fewest}."
    if noise_uv > max(_MOST_NOISE_UV, _MOST_NOISE_SHARE * float(np.ptp(waveform_uv))):
        return f"Its baseline is too restless to place the markers on: the average has {noise_uv:.0f} µV of noise."
    return None
