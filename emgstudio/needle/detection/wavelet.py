"""Candidates are the peaks of the signal's `db4` wavelet details.

The paper decomposes to level 4 at 20 kHz, but does not name the coefficients that meet its 50 µV threshold. Here
they are the details of levels 3 and 4 (625 to 2500 Hz), undecimated and transformed back. That gives microvolts
without delay, and it is a fixed filter in hertz, which holds at any sampling rate.
"""

import numpy as np

from emgstudio.dsp.filters import require_rate, with_gain
from emgstudio.dsp.wavelets import low_pass_gain
from emgstudio.needle.detection.candidates import Detection, highest_peaks, snap_to_peaks
from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.needle.settings import NeedleSettings
from emgstudio.recording import Samples

PAPER_RATE_HZ = 20_000.0
FINEST_LEVEL, DEEPEST_LEVEL = 3, 4
SEPARATION_S = 0.002
_REACH_S = 0.01


def detect(signal: NeedleSignal, settings: NeedleSettings) -> Detection:
    require_rate(signal.rate_hz, PAPER_RATE_HZ / 2 ** (DEEPEST_LEVEL + 1), "The wavelet detector")
    details_uv = wavelet_details(signal.samples_uv, signal.rate_hz)
    threshold_uv = settings.wavelet_threshold_uv
    places = highest_peaks(np.abs(details_uv), threshold_uv, signal.to_samples(SEPARATION_S))
    return Detection(snap_to_peaks(signal, places), details_uv, (threshold_uv, -threshold_uv))


def wavelet_details(samples: Samples, rate_hz: float) -> Samples:
    grid_hz = np.linspace(0, PAPER_RATE_HZ / 2, 2001)
    cycles = grid_hz / PAPER_RATE_HZ
    gain = low_pass_gain("db4", FINEST_LEVEL - 1, cycles) - low_pass_gain("db4", DEEPEST_LEVEL, cycles)
    return with_gain(samples, rate_hz, lambda hertz: np.interp(hertz, grid_hz, gain), _REACH_S)
