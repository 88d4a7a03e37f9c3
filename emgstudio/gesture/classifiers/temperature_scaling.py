"""Temperature scaling of a classifier, fitted on windows that it did not learn from."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from emgstudio.gesture.data.folds import Fold
from emgstudio.recording import Indices, Samples
from emgstudio.stats.calibration import best_inverse_temperature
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
    """Targets are softened as by Platt (1999), so that a few flawless windows do not claim certainty."""
    if not scored:
        return 1.0
    softening = 1 / (sum(len(columns) for _, columns in scored) + 2)
    folds = []
    for scores, columns in scored:
        class_count = scores.shape[1]
        targets = (1 - softening) * np.eye(class_count)[columns] + softening / class_count
        folds.append((scores, balancing_weights(columns)[:, None] * targets))
    return best_inverse_temperature(folds, _INVERSE_TEMPERATURES, least_probability=1e-6)
