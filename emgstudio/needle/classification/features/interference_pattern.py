"""Measures of the interference pattern, which need no units and so work at any effort."""

import numpy as np

from emgstudio.dsp.turns import turning_points
from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

scipy_ndimage = LazyModule("scipy.ndimage")
scipy_signal = LazyModule("scipy.signal")

_SWING_S = 0.01
_ENVELOPE_QUANTILE = 0.95
_LARGE_TURN, _SMALL_TURN = 0.1, 0.05
"""Shares of the envelope, so that a turn means the same in large and small activity."""
_SMALLEST_TURN_UV = 15.0
_TURN_OVER_NOISE = 5.0
_WITHIN_POTENTIAL_MS = 5.0
_SPIKES_PER_S = 15
_SPIKE_REACH_S = 0.006
_FAINT_SPIKE = 0.03
_QUIET_QUANTILE = 0.1
_NOISE_PER_BEND = 1.35
"""White noise in the profile's band has this standard deviation, for a quiet second difference of one."""


def measure_pattern(samples_uv: Samples, rate_hz: float) -> dict[str, float]:
    width = round(_SWING_S * rate_hz)
    swings_uv = scipy_ndimage.maximum_filter1d(samples_uv, width) - scipy_ndimage.minimum_filter1d(samples_uv, width)
    envelope_uv = float(np.quantile(swings_uv, _ENVELOPE_QUANTILE))
    noise_uv = _noise_uv(samples_uv, width)
    floor_uv = max(_SMALLEST_TURN_UV, _TURN_OVER_NOISE * noise_uv)
    large = turning_points(samples_uv, max(_LARGE_TURN * envelope_uv, floor_uv))
    small = turning_points(samples_uv, max(_SMALL_TURN * envelope_uv, floor_uv))
    intervals_ms = np.diff(small) * 1000 / rate_hz
    intervals_ms = np.append(intervals_ms[intervals_ms < _WITHIN_POTENTIAL_MS], _WITHIN_POTENTIAL_MS / 2)
    return {
        "turn_ratio": (1 + len(large) * rate_hz / len(samples_uv)) / (envelope_uv / 1000),
        "turn_interval_ms": _geometric_mean(intervals_ms),
        "envelope_uv": envelope_uv,
        "fullness": float(np.abs(samples_uv).mean()) / envelope_uv,
        **_measure_spikes(samples_uv, rate_hz),
        "noise_share": noise_uv / envelope_uv,
    }


def _noise_uv(samples_uv: Samples, width: int) -> float:
    """From the fastest changes in the quietest moments, where even a full pattern has little of its own."""
    bends_uv = np.diff(samples_uv, 2)
    levels_uv = bends_uv[: len(bends_uv) // width * width].reshape(-1, width).std(axis=1)
    return _NOISE_PER_BEND * float(np.quantile(levels_uv, _QUIET_QUANTILE))


def _measure_spikes(samples_uv: Samples, rate_hz: float) -> dict[str, float]:
    """The shape of the most prominent MUAPs, whichever unit they come from."""
    reach = round(_SPIKE_REACH_S * rate_hz)
    energy = scipy_ndimage.gaussian_filter1d(samples_uv**2, reach / 4)[reach:-reach]
    peaks = np.union1d(scipy_signal.find_peaks(energy, distance=2 * reach)[0], energy.argmax())
    peaks = peaks[np.argsort(-energy[peaks])[: round(_SPIKES_PER_S * len(samples_uv) / rate_hz)]]
    peaks = peaks[energy[peaks] >= _FAINT_SPIKE * np.quantile(energy[peaks], 0.9)]
    spikes_uv = samples_uv[peaks[:, None] + np.arange(2 * reach + 1)]
    slopes, bends = np.diff(spikes_uv), np.diff(spikes_uv, 2)
    return {
        "irregularity": _geometric_mean(np.abs(slopes).sum(axis=1) / np.ptp(spikes_uv, axis=1)),
        "sharpness_hz": _geometric_mean(bends.std(axis=1) / slopes.std(axis=1)) * rate_hz / (2 * np.pi),
    }


def _geometric_mean(values: Samples) -> float:
    return float(np.exp(np.log(values).mean()))
