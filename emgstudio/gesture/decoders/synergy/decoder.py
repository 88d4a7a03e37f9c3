"""Training the synergy decoder."""

import numpy as np
import pywt

from emgstudio.dsp.wavelets import newest_details
from emgstudio.gesture.classifiers.mlp import Mlp
from emgstudio.gesture.data.training import TrainingSet
from emgstudio.gesture.decoders.base import Decoder
from emgstudio.gesture.decoders.synergy.steps import LogMagnitude, Synergies
from emgstudio.gesture.steps import Detrend, Sigmoid, Steps, apply_steps
from emgstudio.progress import Progress
from emgstudio.recording import Samples

_PAPER_RATE_HZ = 2000
_PAPER_LEVELS = (2, 7)
_NEWEST = 4
_HIDDEN = 18
_PENALTY = 10.0


class Synergy(Decoder):
    """The decoder of Ison and Artemiadis (2013), as a scikit-learn classifier of ``(windows, channels, samples)``.

    A multilayer perceptron decides on multiresolution muscle synergies, which are the newest wavelet coefficients of
    each channel, combined across pairs of channels.

    Parameters
    ----------
    rate_hz
        The windows' sampling rate, in hertz. It must be given.
    signed
        Whether the perceptron gets the coefficients as they are, and not their magnitudes.
    seed
        The same seed gives the same decoder.
    """

    def __init__(self, *, rate_hz: float | None = None, signed: bool = False, seed: int = 0) -> None:
        self.rate_hz = rate_hz
        self.signed = signed
        self.seed = seed

    def rivals(self) -> dict[str, Decoder]:
        other = Synergy(rate_hz=self.rate_hz, signed=not self.signed, seed=self.seed)
        return {"magnitudes": other if self.signed else self, "signed": self if self.signed else other}

    def _learn_features(self, training: TrainingSet, progress: Progress) -> Steps:
        _, channels, length = training.windows.shape
        first, last = (max(1, level + round(np.log2(self._rate_hz() / _PAPER_RATE_HZ))) for level in _PAPER_LEVELS)
        along_time = newest_details(np.array(pywt.Wavelet("db4").rec_lo), range(first, last + 1), _NEWEST, length)
        steps = Detrend(), Synergies(along_time, _haar(channels))
        if self.signed:
            return steps
        magnitudes = np.abs(apply_steps(steps, training.windows))
        return (*steps, LogMagnitude(np.median(magnitudes, axis=0) + 1e-6 * magnitudes.max() + 1e-100))

    def _learn_head(self, front: Steps, features: Samples, training: TrainingSet, progress: Progress) -> Steps:
        # The paper's penalty suits its thousands of windows, and would flatten a network that has far fewer.
        penalty = _PENALTY * min(1, len(features) / 2000)
        return Mlp((_HIDDEN,), Sigmoid, penalty, self.seed).calibrated(features, training, progress)


def _haar(channels: int) -> Samples:
    """The sum and difference of each pair of channels. An odd one out stays as it is."""
    matrix = np.eye(channels)
    for first in range(0, channels - 1, 2):
        matrix[first : first + 2, first : first + 2] = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    return matrix
