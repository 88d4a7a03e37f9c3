"""A one-against-all linear SVM."""

import numpy as np

from emgstudio.gesture.steps import Linear, Rescale
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights

_MOST_STEPS = 100


def fit_svm(features: Samples, classes: Indices, penalty: float) -> Linear:
    """Scores for the classes that occur, in ascending order. Every class weighs the same.

    It solves the problem of scikit-learn's `LinearSVC` on standardised features, with a squared hinge, by Newton's
    method on the samples inside the margin (Keerthi and DeCoste 2005). `LinearSVC` gives the same decisions, but in the
    benchmark `libraries` it takes 2 to 4 times as long, and a whole calibration on ten channels a quarter longer.
    """
    scale, roots = Rescale.standardising(features), np.sqrt(balancing_weights(classes))
    design = roots[:, None] * np.hstack([scale(features), np.ones((len(features), 1))])
    signs = np.where(np.unique(classes)[:, None] == classes, 1.0, -1.0)
    solution = np.array([_solve(design, each, roots, 1 / (2 * penalty)) for each in signs])
    weights = solution[:, :-1].T
    return Linear(scale.gain[:, None] * weights, solution[:, -1] + scale.offset @ weights)


def _solve(design: Samples, signs: Samples, targets: Samples, ridge: float) -> Samples:
    """A row's margin should reach its target, which is 1 times the root of its weight."""

    def cost(weights: Samples, margins: Samples) -> float:
        shortfall = np.maximum(targets - margins, 0)
        return float(ridge * (weights @ weights) + shortfall @ shortfall)

    weights: Samples = np.zeros(design.shape[1])
    margins: Samples = np.zeros(len(design))
    for _ in range(_MOST_STEPS):
        inside = margins < targets
        support = design[inside]
        proposal: Samples = np.linalg.solve(
            support.T @ support + ridge * np.eye(len(weights)), (signs * targets)[inside] @ support
        )
        next_margins = signs * (design @ proposal)
        if np.array_equal(next_margins < targets, inside):
            return proposal
        cost_before = cost(weights, margins)
        for _ in range(30):
            if cost(proposal, next_margins) < cost_before:
                break
            proposal, next_margins = (weights + proposal) / 2, (margins + next_margins) / 2
        else:
            break
        weights, margins = proposal, next_margins
    return weights
