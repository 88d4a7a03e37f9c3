"""Firing and recruitment, from how soon each spike comes again.

In a full pattern, the smallest change to the signal gives another set of units. These measures sort nothing, and so
change only as much as the signal does.
"""

import numpy as np

from emgstudio.dsp.filters import band_pass
from emgstudio.dsp.resampling import resample
from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

scipy_ndimage = LazyModule("scipy.ndimage")
scipy_signal = LazyModule("scipy.signal")

_HIGH_PASS_HZ = 600.0
_EPOCH_S = 5.0
_SPIKES_PER_S = 30
_FAINT_SPIKE = 0.03
_REACH_S, _SLACK_S, _APART_S = 0.0015, 0.0005, 0.004
_NEIGHBOUR = 3
_UNLIKE = 0.2
_SOON_S = 0.04
_LATE_S = (0.25, 0.75)
_INTERVALS_S = np.geomspace(0.02, 0.5, 65)
_RATE_BINS = 50
_TINY = 1e-9


def measure_recruitment(samples_uv: Samples, rate_hz: float) -> dict[str, float]:
    sharp_uv = band_pass(samples_uv, rate_hz, _HIGH_PASS_HZ, None)
    epochs = np.array_split(sharp_uv, max(1, round(len(sharp_uv) / (_EPOCH_S * rate_hz))))
    lags_s, likeness = np.hstack([_pairs(epoch, rate_hz) for epoch in epochs])
    soon = likeness[lags_s < _SOON_S].sum() / _SOON_S
    late = likeness[(lags_s > _LATE_S[0]) & (lags_s < _LATE_S[1])].sum() / (_LATE_S[1] - _LATE_S[0])
    density = np.histogram(lags_s, _INTERVALS_S, weights=likeness)[0] / np.diff(_INTERVALS_S)
    density = scipy_ndimage.gaussian_filter1d(density, 2)[:_RATE_BINS] + _TINY
    log_intervals = np.log(_INTERVALS_S[1:] * _INTERVALS_S[:-1])[:_RATE_BINS] / 2
    return {
        "crowding": float((soon + _TINY) / (late + _TINY)),
        "repeat_rate_hz": float(np.exp(-np.average(log_intervals, weights=(density / density.max()) ** 6))),
    }


def _pairs(sharp_uv: Samples, rate_hz: float) -> Samples:
    """For each two spikes: the time between them, and from 0 to 1 how likely they are the same MUAP."""
    reach, slack, apart = (round(each_s * rate_hz) for each_s in (_REACH_S, _SLACK_S, _APART_S))
    energy = scipy_ndimage.gaussian_filter1d(sharp_uv**2, slack)
    peaks = scipy_signal.find_peaks(energy[apart:-apart], distance=apart)[0] + apart
    peaks = peaks[np.argsort(-energy[peaks])[: round(_SPIKES_PER_S * len(sharp_uv) / rate_hz)]]
    if len(peaks):
        peaks = peaks[energy[peaks] > _FAINT_SPIKE * np.quantile(energy[peaks], 0.9)]
    if len(peaks) <= _NEIGHBOUR + 1:
        return np.empty((2, 0))
    fine_uv, places = resample(sharp_uv, rate_hz, 2 * rate_hz), 2 * (peaks[:, None] + np.arange(-reach, reach + 1))
    spikes_uv, distances = fine_uv[places], np.full((len(peaks), len(peaks)), np.inf)
    for shift in range(-2 * slack, 2 * slack + 1):
        others_uv = fine_uv[places + shift]
        energies = (spikes_uv**2).sum(axis=1)[:, None] + (others_uv**2).sum(axis=1)
        distances = np.minimum(distances, 1 - 2 * spikes_uv @ others_uv.T / energies)
    np.fill_diagonal(distances, np.inf)
    usual = np.maximum(np.sort(distances, axis=1)[:, _NEIGHBOUR, None], 1e-3)
    likeness = np.exp(-((distances / usual) ** 2) / 4 - distances / _UNLIKE)
    return np.array([np.abs(peaks[:, None] - peaks).ravel() / rate_hz, likeness.ravel()])
