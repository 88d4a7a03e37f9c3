"""How alike templates are, at the lag that lines them up best."""

import numpy as np

from emgstudio.recording import Samples

_SIZE_WEIGHT = 0.3


def cross_correlations(shapes: Samples, steps: int, reach: int) -> Samples:
    """``[a, b, steps * reach + d]`` is the product of shape a with shape b, when b is d steps later."""
    size = 256 * (1 + (shapes.shape[1] + reach) // 256)
    spectra = np.fft.rfft(shapes, size)
    products = np.fft.irfft(spectra[:, None] * spectra.conj(), size * steps) * steps
    return products[:, :, np.arange(-steps * reach, steps * reach + 1)]


def aligned_distances(shapes: Samples, reach: int = 40, steps: int = 4) -> tuple[Samples, Samples]:
    """For each pair: the squared distance when best lined up, and how many samples later the second then is."""
    products = cross_correlations(shapes, steps, reach)
    energies = np.sum(shapes**2, axis=1)
    return energies[:, None] + energies - 2 * products.max(axis=2), products.argmax(axis=2) / steps - reach


def shape_distances(distances: Samples, energies: Samples) -> Samples:
    """From 0 for the same shape. A difference in size counts for less, as a needle that moves changes little else."""
    sizes = np.sqrt(energies) + 1e-9
    likeness = (energies[:, None] + energies - distances) / (2 * np.outer(sizes, sizes))
    return 2 * (1 - likeness) + _SIZE_WEIGHT * np.log(sizes[:, None] / sizes) ** 2
