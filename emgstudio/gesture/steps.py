"""The steps from windows to class scores. A trained decoder is a chain of them, which needs NumPy alone.

Each step sees one window at a time and keeps no state, so a stream and a file give the same decisions. A step's
name in `STEPS` and its fields, all arrays, are part of the `.emgmodel` format.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from emgstudio.dsp.wavelets import dwt_marginals, level_count
from emgstudio.recording import Samples

Step = Callable[[Samples], Samples]


@dataclass(frozen=True, eq=False)
class Detrend:
    """Removes each window's offset and slope, so that a drifting electrode changes no feature."""

    def __call__(self, windows: Samples) -> Samples:
        slope = np.linspace(-1, 1, windows.shape[-1], dtype=windows.dtype)
        centred = windows - windows.mean(axis=-1, keepdims=True)
        centred -= (centred @ slope / (slope @ slope))[..., None] * slope
        return centred


@dataclass(frozen=True, eq=False)
class WaveletMarginals:
    scaling_filter: Samples

    def __call__(self, windows: Samples) -> Samples:
        return dwt_marginals(windows, self.scaling_filter).reshape(len(windows), -1)


@dataclass(frozen=True, eq=False)
class SpectralBands:
    """The root of the power in as many equal bands as the wavelet transform has levels.

    The root makes them grow with the signal as marginals do; plain power would handicap a linear classifier.
    """

    def __call__(self, windows: Samples) -> Samples:
        power = np.abs(np.fft.rfft(windows)[..., 1:]) ** 2
        bands = np.array_split(power, level_count(windows.shape[-1]), axis=-1)
        return np.stack([band.sum(axis=-1, dtype=float) ** 0.5 for band in bands], axis=-1).reshape(len(windows), -1)


@dataclass(frozen=True, eq=False)
class Linear:
    weights: Samples
    bias: Samples

    def __call__(self, features: Samples) -> Samples:
        return features @ self.weights + self.bias


STEPS: dict[str, Callable[..., Step]] = {
    "detrend": Detrend,
    "wavelet-marginals": WaveletMarginals,
    "spectral-bands": SpectralBands,
    "linear": Linear,
}


def probabilities(steps: Sequence[Step], windows: Samples) -> Samples:
    """``(windows, classes)``. The last step gives logits."""
    values = windows
    for step in steps:
        values = step(values)
    return softmax(values)


def softmax(logits: Samples) -> Samples:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
