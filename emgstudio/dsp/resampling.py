"""A change of sampling rate."""

from fractions import Fraction

import numpy as np

from emgstudio.dsp.filters import bridge_missing
from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

scipy_signal = LazyModule("scipy.signal")

_LARGEST_DIVISOR = 10_000


def resample(samples: Samples, rate_hz: float, new_rate_hz: float) -> Samples:
    """One channel at another rate, without aliases or delay. What was missing stays missing."""
    ratio = Fraction(new_rate_hz / rate_hz).limit_denominator(_LARGEST_DIVISOR)
    bridged = bridge_missing(samples)
    level = bridged.mean()  # The filter's ripple would turn an offset into a whine.
    resampled = scipy_signal.resample_poly(bridged - level, *ratio.as_integer_ratio(), padtype="reflect") + level
    origins = np.minimum(np.rint(np.arange(len(resampled)) / float(ratio)).astype(np.intp), len(samples) - 1)
    resampled[np.isnan(samples)[origins]] = np.nan
    return resampled
