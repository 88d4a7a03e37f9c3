"""Calibrated probabilities: one factor on a classifier's scores, fitted on windows that it did not learn from."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from emgstudio.gesture.data.folds import Fold
from emgstudio.recording import Indices, Samples
from emgstudio.stats.calibration import softmax
from emgstudio.stats.classes import balancing_weights

Scored = tuple[Samples, Indices]
"""Windows' scores, and the column of each window's true class."""

_INVERSE_TEMPERATURES = np.geomspace(0.01, 30, 81)


def held_out_scores(
    score: Callable[[Indices, Indices], Samples], classes: Indices, folds: Iterable[Fold]
) -> list[Scored]:
    """`score` learns from its first windows and scores the second, with a column for each class that it met."""
    return [(score(train, test), np.searchsorted(np.unique(classes[train]), classes[test])) for train, test in folds]


def fit_inverse_temperature(scored: Sequence[Scored]) -> float:
    """The factor on scores whose softmax best predicts the true columns. It changes no decision.

    Targets are softened as in Platt scaling, so that a few flawless windows do not claim certainty.
    """
    if not scored:
        return 1.0
    doubt = 1 / (sum(len(columns) for _, columns in scored) + 2)
    weights = [balancing_weights(columns) for _, columns in scored]

    def log_loss(inverse_temperature: float) -> float:
        total = 0.0
        for (scores, columns), weight in zip(scored, weights, strict=True):
            logs = np.log(softmax(inverse_temperature * scores) + 1e-6)
            total -= weight @ ((1 - doubt) * logs[np.arange(len(columns)), columns] + doubt * logs.mean(axis=1))
        return total

    return float(min(_INVERSE_TEMPERATURES, key=log_loss))
