"""Confidence intervals of proportions and errors, all at 95 %."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights
from emgstudio.stats.confusion import Counts, balanced_accuracy, hits_and_totals

special = LazyModule("scipy.special")

_NORMAL_QUANTILE = 1.959964
_DRAWS = 20_000


@dataclass(frozen=True)
class Proportion:
    """A value from 0 to 1, with its 95 % confidence interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, hits: int, count: int) -> Proportion | None:
        return cls(hits / count, *wilson_interval(hits / count, count)) if count else None


def wilson_interval(share: float, count: float, quantile: float = _NORMAL_QUANTILE) -> tuple[float, float]:
    """The score interval of Wilson (1927), which holds for few cases and for none wrong.

    SciPy's takes only whole counts, and no other quantile than the normal one.
    """
    pull = quantile**2 / count
    centre = (share + pull / 2) / (1 + pull)
    reach = (pull * share * (1 - share) + pull**2 / 4) ** 0.5 / (1 + pull)
    return max(0.0, round(centre - reach, 12)), min(1.0, round(centre + reach, 12))


def clustered_error_interval(classes: Indices, probabilities: Samples, clusters: Indices) -> tuple[float, float]:
    """Of the mean per-class error. The cases of a cluster err together, so they count as fewer than they are.

    That effective count, and Student's quantile in place of the normal one, follow Korn and Graubard (1998).
    """
    wrong, weights = probabilities.argmax(axis=1) != classes, balancing_weights(classes) / len(classes)
    error, cluster_count = float(weights @ wrong), len(np.unique(clusters))
    freedom = max(cluster_count - 1, 1)
    deviations = np.bincount(clusters, weights * (wrong - error))
    variance = float(deviations @ deviations) * cluster_count / freedom
    effective_count = min(error * (1 - error) / variance, len(classes) / 2) if variance > 1e-12 else cluster_count
    return wilson_interval(error, effective_count, float(special.stdtrit(freedom, 0.975)))


def balanced_accuracy_interval(confusion: Counts) -> Proportion:
    """Of independent cases, drawn from each class's Jeffreys posterior (after Brodersen et al. 2010)."""
    hits, totals = hits_and_totals(confusion)
    sensitivities = np.random.default_rng(0).beta(hits + 0.5, totals - hits + 0.5, (_DRAWS, len(hits)))
    low, high = np.quantile(sensitivities.mean(axis=1), [0.025, 0.975]).tolist()
    value = balanced_accuracy(confusion)
    return Proportion(value, min(low, value), max(high, value))
