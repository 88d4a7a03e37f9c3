"""Confidence intervals of shares and errors, all at 95 %."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights

special = LazyModule("scipy.special")
_Z = 1.959964


def error_interval(classes: Indices, probabilities: Samples, clusters: Indices) -> tuple[float, float]:
    """Wilson's interval. The windows of a trial or subject err together, so they count as fewer than they are."""
    wrong, weights = probabilities.argmax(axis=1) != classes, balancing_weights(classes) / len(classes)
    error, count = float(weights @ wrong), len(np.unique(clusters))
    variance = (np.bincount(clusters, weights * (wrong - error)) ** 2).sum() * count / max(count - 1, 1)
    effective = min(error * (1 - error) / variance, len(classes) / 2) if variance > 1e-12 else count
    spread = float(special.stdtrit(max(count - 1, 1), 0.975)) ** 2 / effective
    reach = np.sqrt(spread * error * (1 - error) + spread**2 / 4)
    low, high = np.clip((error + spread / 2 + np.array([-reach, reach])) / (1 + spread), 0, 1).round(12).tolist()
    return low, high


@dataclass(frozen=True)
class Proportion:
    """With its 95 % confidence interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, hits: int, count: int) -> Proportion | None:
        """By Wilson's interval, which holds for few cases and for none wrong."""
        if not count:
            return None
        centre = (hits + _Z**2 / 2) / (count + _Z**2)
        reach = _Z * (hits * (count - hits) / count + _Z**2 / 4) ** 0.5 / (count + _Z**2)
        return cls(hits / count, max(0.0, centre - reach), min(1.0, centre + reach))
