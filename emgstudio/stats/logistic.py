"""Multinomial logistic regression on top of given logits."""

import numpy as np

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

optimize = LazyModule("scipy.optimize")
special = LazyModule("scipy.special")


def fit_logistic(design: Samples, targets: Samples, ridges: Samples, offsets: Samples | float = 0.0) -> Samples:
    """The weights as ``(columns, classes)``, for weighted `targets` as ``(cases, classes)`` and a ridge per column.

    scikit-learn's `LogisticRegression` takes neither `offsets` to the logits nor a ridge per column.
    """
    case_weights = targets.sum(axis=1, keepdims=True)

    def cost(flat: Samples) -> tuple[float, Samples]:
        weights = flat.reshape(len(ridges), -1)
        logs, pull = special.log_softmax(design @ weights + offsets, axis=1), ridges[:, None] * weights
        gradient = design.T @ (case_weights * np.exp(logs) - targets) + pull
        return float((pull * weights).sum() / 2 - (targets * logs).sum()), gradient.ravel()

    start = np.zeros(len(ridges) * targets.shape[1])
    return optimize.minimize(cost, start, jac=True, method="L-BFGS-B").x.reshape(len(ridges), -1)
