"""How well held-out windows were decided."""

from dataclasses import dataclass, field

import numpy as np

from emgstudio.stats.confusion import Counts, mean_class_error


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
    """Each gesture's sensitivity at `FALSE_POSITIVE_RATES`."""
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
