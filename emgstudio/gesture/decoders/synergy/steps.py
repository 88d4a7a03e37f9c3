"""The features of Ison and Artemiadis (2013)."""

from dataclasses import dataclass

import numpy as np

from emgstudio.recording import Samples


@dataclass(frozen=True, eq=False)
class Synergies:
    """A separable transform: the newest wavelet coefficients along time, then Haar's across the channels."""

    along_time: Samples
    """``(samples, coefficients)``"""
    across_channels: Samples

    def __call__(self, windows: Samples) -> Samples:
        return (self.across_channels @ (windows @ self.along_time)).reshape(len(windows), -1)


@dataclass(frozen=True, eq=False)
class LogMagnitude:
    floor: Samples
    """Below this, the scale is linear, so that a coefficient's zero crossings do not swamp it."""

    def __call__(self, values: Samples) -> Samples:
        return np.log1p(np.abs(values) / self.floor)
