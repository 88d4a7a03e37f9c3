"""The features of Lucas et al. (2008)."""

from dataclasses import dataclass

import numpy as np

from emgstudio.dsp.wavelets import channel_marginals, level_count
from emgstudio.recording import Samples


@dataclass(frozen=True, eq=False)
class WaveletMarginals:
    scaling_filter: Samples
    """One for all channels, or a row for each."""

    def __call__(self, windows: Samples) -> Samples:
        scalings = np.broadcast_to(self.scaling_filter, (windows.shape[1], self.scaling_filter.shape[-1]))
        return channel_marginals(windows, scalings).reshape(len(windows), -1)


@dataclass(frozen=True, eq=False)
class SpectralBands:
    """The root of the power in as many equal bands as the wavelet transform has levels.

    The root makes them grow with the signal as marginals do; plain power would handicap a linear classifier.
    """

    def __call__(self, windows: Samples) -> Samples:
        power = np.abs(np.fft.rfft(windows)[..., 1:]) ** 2
        bands = np.array_split(power, level_count(windows.shape[-1]), axis=-1)
        return np.stack([band.sum(axis=-1, dtype=float) ** 0.5 for band in bands], axis=-1).reshape(len(windows), -1)
