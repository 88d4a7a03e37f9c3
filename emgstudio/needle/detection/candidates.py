"""What a detector is, and what it returns."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from emgstudio.dsp.windows import centred_windows
from emgstudio.lazy_imports import LazyModule
from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.needle.settings import NeedleSettings
from emgstudio.recording import Indices, Samples

scipy_ndimage = LazyModule("scipy.ndimage")

_SNAP_S = 0.001


@dataclass(frozen=True, eq=False)
class Detection:
    peaks: Indices
    """The sample of each candidate in the signal, ascending."""
    trace_uv: Samples
    """What the detector compared with its threshold."""
    thresholds_uv: tuple[float, ...]
    """The level above zero, and the level below for a detector that looks both ways."""


class Detector(Protocol):
    def __call__(self, signal: NeedleSignal, settings: NeedleSettings) -> Detection: ...


def highest_peaks(trace: Samples, threshold: float, reach: int) -> Indices:
    """Samples over `threshold` with nothing higher within `reach`. A clipped top counts once."""
    tops = np.flatnonzero((trace > threshold) & (trace == scipy_ndimage.maximum_filter1d(trace, 2 * reach + 1)))
    return tops[np.diff(tops, prepend=-reach - 1) > reach]


def snap_to_peaks(signal: NeedleSignal, places: Indices) -> Indices:
    """Move each place to the highest sample nearby, so that a unit's MUAPs line up."""
    samples, reach = signal.samples_uv, signal.to_samples(_SNAP_S)
    shifts = centred_windows(samples, places, reach).argmax(axis=1) - reach
    return np.unique(np.clip(places + shifts, 0, len(samples) - 1))
