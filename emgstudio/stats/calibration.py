"""Calibration of probabilities: making scores say how often they are right, and measuring whether they do."""

from collections.abc import Sequence

import numpy as np

from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights


def softmax(logits: Samples) -> Samples:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def best_inverse_temperature(
    folds: Sequence[tuple[Samples, Samples]], candidates: Samples, least_probability: float = 1e-300
) -> float:
    """Temperature scaling (Guo et al. 2017): the factor on the logits with the least cross-entropy.

    Each fold has held-out logits and their weighted targets, both as ``(cases, classes)``. The factor changes no
    decision. `least_probability` bounds what one confident mistake can cost.
    """

    def cross_entropy(factor: float) -> float:
        return -sum(np.sum(targets * np.log(softmax(factor * logits) + least_probability)) for logits, targets in folds)

    return float(min(candidates, key=cross_entropy))


def expected_calibration_error(classes: Indices, probabilities: Samples, bins: Indices) -> float:
    """The mean gap between confidence and accuracy over `bins` (Naeini et al. 2015). Every class weighs the same."""
    correct, confidence = probabilities.argmax(axis=1) == classes, probabilities.max(axis=1)
    gaps = np.bincount(bins, balancing_weights(classes) * (correct - confidence))
    return float(np.abs(gaps).sum() / len(classes))


def equal_width_bins(probabilities: Samples, count: int = 10) -> Indices:
    """Each case's bin, by its confidence."""
    return np.minimum(probabilities.max(axis=1) * count, count - 1).astype(int)


def equal_count_bins(probabilities: Samples, count: int = 5) -> Indices:
    """The same for few cases, which would leave most bins of equal width nearly empty."""
    bins = np.empty(len(probabilities), dtype=int)
    for number, members in enumerate(np.array_split(probabilities.max(axis=1).argsort(kind="stable"), count)):
        bins[members] = number
    return bins
