"""Quick medians and Gaussian smoothing, for many short waveforms."""

import functools

import numpy as np

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

scipy_ndimage = LazyModule("scipy.ndimage")


def median(rows: Samples) -> Samples:
    """Down the columns. Sorting is several times faster than `np.median` on arrays of this size."""
    ordered, count = np.sort(np.ascontiguousarray(rows.T), axis=-1), len(rows)
    return (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2


def smoothed(values: Samples, width: float) -> Samples:
    return scipy_ndimage.correlate1d(values, _gaussian(width), mode="constant")


@functools.cache
def _gaussian(width: float) -> Samples:
    reach = int(2.5 * width + 0.5)
    weights = np.exp(-((np.arange(-reach, reach + 1) / width) ** 2) / 2)
    return weights / weights.sum()
