"""A one-against-all linear SVM, and probabilities from its scores."""

import numpy as np

from emgstudio.gesture.steps import Linear, softmax
from emgstudio.recording import Indices, Samples

_MOST_STEPS = 100
_SHARPNESSES = np.geomspace(0.1, 30, 60)


class LinearSvm:
    """Solves the problem of scikit-learn's `LinearSVC` on standardised features, with a squared hinge.

    It uses Newton's method on the samples inside the margin (Keerthi and DeCoste 2005). Unlike `LinearSVC`, each fit
    starts from the last solution. Neighbouring wavelets have nearly the same one, which makes a search quick.
    """

    def __init__(self, penalty: float) -> None:
        self._penalty = penalty
        self._solution: Samples | None = None

    def fit(self, features: Samples, classes: Indices) -> Linear:
        """Scores for the classes that occur, in ascending order."""
        mean, spread = features.mean(axis=0), features.std(axis=0)
        # A dead channel's features are rounding errors, which scaling must not blow up.
        spread[spread <= 1e-12 * spread.max()] = np.inf
        design = np.hstack([(features - mean) / spread, np.ones((len(features), 1))])
        signs = np.where(np.unique(classes)[:, None] == classes, 1.0, -1.0)
        starts = np.zeros((len(signs), design.shape[1])) if self._solution is None else self._solution
        self._solution = np.array([self._solve(design, *pair) for pair in zip(signs, starts, strict=True)])
        weights = self._solution[:, :-1].T / spread[:, None]
        return Linear(weights, self._solution[:, -1] - mean @ weights)

    def _solve(self, design: Samples, signs: Samples, weights: Samples) -> Samples:
        ridge = 1 / (2 * self._penalty)

        def cost(weights: Samples, margins: Samples) -> float:
            shortfall = np.maximum(1 - margins, 0)
            return float(ridge * (weights @ weights) + shortfall @ shortfall)

        margins = signs * (design @ weights)
        for _ in range(_MOST_STEPS):
            inside = margins < 1
            support = design[inside]
            target: Samples = np.linalg.solve(
                support.T @ support + ridge * np.eye(len(weights)), signs[inside] @ support
            )
            target_margins = signs * (design @ target)
            if np.array_equal(target_margins < 1, inside):
                return target
            cost_before = cost(weights, margins)
            for _ in range(30):
                if cost(target, target_margins) < cost_before:
                    break
                target, target_margins = (weights + target) / 2, (margins + target_margins) / 2
            else:
                break
            weights, margins = target, target_margins
        return weights


def fit_sharpness(scored: list[tuple[Samples, Indices]]) -> float:
    """The factor on SVM scores whose softmax best predicts the true columns. It changes no decision.

    Targets are softened as in Platt scaling, so that a few flawless windows do not claim certainty.
    """
    doubt = 1 / (sum(len(columns) for _, columns in scored) + 2)

    def log_loss(sharpness: float) -> float:
        total = 0.0
        for scores, columns in scored:
            logs = np.log(softmax(sharpness * scores) + 1e-12)
            total -= (1 - doubt) * logs[np.arange(len(columns)), columns].sum() + doubt * logs.mean(axis=1).sum()
        return total

    return float(min(_SHARPNESSES, key=log_loss))
