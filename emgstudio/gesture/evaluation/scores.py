"""How well held-out windows were decided."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from emgstudio.gesture.classifiers.lda import balancing_weights, class_means
from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Indices, Samples

special = LazyModule("scipy.special")

Counts = NDArray[np.int_]

FALSE_RATES = np.linspace(0, 1, 41) ** 3
"""Where ROC curves are kept: closely near zero, where a good decoder's curve bends."""

_CONFIDENCE_BINS = 10


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Errors are mean per-class errors from 0 to 1, over raw decisions."""

    labels: tuple[str, ...]
    confusion: Counts
    """Held-out windows, by true gesture (rows) and decision (columns)."""
    fold_errors: tuple[float, ...]
    comparison: dict[str, float]
    """The error of each variant that the decoder's paper compares, on the same folds."""
    held_out: str
    """`repetition` or `subject`"""
    simulated: bool
    warnings: tuple[str, ...]
    interval: tuple[float, float] | None = None
    """Of the error, at 95 %."""
    areas: dict[str, float] = field(default_factory=dict)
    """Under each gesture's ROC curve, one against the rest."""
    roc: dict[str, tuple[float, ...]] = field(default_factory=dict, repr=False)
    """Each gesture's sensitivity at `FALSE_RATES`."""
    calibration_error: float | None = None
    """The mean gap between confidence and accuracy."""
    adapted_error: float | None = None
    """With subjects held out: the error after adapting to each one's unlabelled signal."""
    decision_ms: float | None = None
    """Times belong to one machine and moment, so they are not saved."""
    comparison_ms: dict[str, float] = field(default_factory=dict)

    @property
    def error(self) -> float:
        return mean_class_error(self.confusion)

    @property
    def auc(self) -> float | None:
        return float(np.mean(list(self.areas.values()))) if self.areas else None

    @property
    def confusions(self) -> list[tuple[str, str, float]]:
        """True gesture, decision and the share of that gesture's windows, commonest first."""
        shares = self.confusion / np.maximum(self.confusion.sum(axis=1, keepdims=True), 1)
        cells = [(true, decided) for true, decided in np.argwhere(shares).tolist() if true != decided]
        pairs = [(self.labels[true], self.labels[decided], float(shares[true, decided])) for true, decided in cells]
        return sorted(pairs, key=lambda pair: -pair[2])


def count_confusion(classes: Indices, chances: Samples) -> Counts:
    confusion = np.zeros((chances.shape[1],) * 2, dtype=int)
    np.add.at(confusion, (classes, chances.argmax(axis=1)), 1)
    return confusion


def mean_class_error(confusion: Counts) -> float:
    totals = confusion.sum(axis=1)
    return float(1 - np.mean(confusion.diagonal()[totals > 0] / totals[totals > 0]))


def error_interval(classes: Indices, chances: Samples, clusters: Indices) -> tuple[float, float]:
    """Wilson's interval. The windows of a trial or subject err together, so they count as fewer than they are."""
    wrong, weights = chances.argmax(axis=1) != classes, balancing_weights(classes) / len(classes)
    error, count = float(weights @ wrong), len(np.unique(clusters))
    variance = (np.bincount(clusters, weights * (wrong - error)) ** 2).sum() * count / max(count - 1, 1)
    effective = min(error * (1 - error) / variance, len(classes) / 2) if variance > 1e-12 else count
    spread = float(special.stdtrit(max(count - 1, 1), 0.975)) ** 2 / effective
    reach = np.sqrt(spread * error * (1 - error) + spread**2 / 4)
    low, high = np.clip((error + spread / 2 + np.array([-reach, reach])) / (1 + spread), 0, 1).round(12).tolist()
    return low, high


def roc_curve(truths: NDArray[np.bool_], chances: Samples) -> tuple[tuple[float, ...], float]:
    """The sensitivity at `FALSE_RATES`, and the exact area."""
    order = np.argsort(-chances)
    ends = np.append(np.diff(chances[order]) != 0, True)
    false, true = (np.append(0, np.cumsum(kind)[ends] / kind.sum()) for kind in (~truths[order], truths[order]))
    return tuple(np.interp(FALSE_RATES, false, true).round(4).tolist()), float(np.trapezoid(true, false))


def calibration_error(classes: Indices, chances: Samples) -> float:
    confidence, weights = chances.max(axis=1), balancing_weights(classes)
    bins = np.minimum(confidence * _CONFIDENCE_BINS, _CONFIDENCE_BINS - 1).astype(int)
    gaps = class_means((confidence - (chances.argmax(axis=1) == classes))[:, None], bins, weights)[:, 0]
    return float(np.average(np.abs(gaps), weights=np.bincount(bins, weights)[np.unique(bins)]))
