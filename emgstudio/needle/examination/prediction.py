"""Prediction limits: where the next healthy person will lie, given a few controls."""

import math
import statistics
from collections.abc import Sequence

from emgstudio.lazy_imports import LazyModule

scipy_stats = LazyModule("scipy.stats")

BEYOND = 0.02
"""The share of healthy people beyond each limit. It is under the usual 2.5 %, as a muscle faces several limits."""
NORMAL_QUANTILE = statistics.NormalDist().inv_cdf(1 - BEYOND)

_USUAL_WEIGHT = 10
"""The usual spread counts as much as that of so many controls."""
_SHARE_CORRELATION = 0.03
"""How alike one person's units are in being polyphasic."""


def prediction_margin(values: Sequence[float], usual_sd: float) -> float:
    """How far the limits lie from the controls' mean.

    A few people can be alike by chance, so their spread is pooled with the usual one. Student's t allows for the doubt
    that is left, and the last term for the error of their mean.
    """
    count = len(values)
    freedom = _USUAL_WEIGHT + count - 1
    variance = (_USUAL_WEIGHT * usual_sd**2 + (count - 1) * statistics.variance(values)) / freedom
    return float(scipy_stats.t.isf(BEYOND, freedom)) * math.sqrt(variance * (1 + 1 / count))


def prediction_factor(values: Sequence[float], usual_share: float) -> float:
    """The same for skewed values, whose limits are their geometric mean divided and multiplied by this."""
    return math.exp(prediction_margin([math.log(value) for value in values], usual_share))


def highest_share(hits: float, count: int, sample: int) -> float:
    """The upper limit of a share among `sample` cases, if the controls had `hits` in `count`: a beta-binomial."""
    share, size = (hits + 0.5) / (count + 1), 1 / (_SHARE_CORRELATION + 1 / count)
    return float(scipy_stats.betabinom.isf(BEYOND, sample, share * size, (1 - share) * size)) / sample
