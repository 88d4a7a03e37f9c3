"""Calibration of probabilities: making scores say how often they are right, and measuring whether they do."""

from __future__ import annotations

import numpy as np

from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights, class_means

_CONFIDENCE_BINS = 10


def softmax(logits: Samples) -> Samples:
    odds = np.exp(logits - logits.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def calibration_error(classes: Indices, probabilities: Samples) -> float:
    confidence, weights = probabilities.max(axis=1), balancing_weights(classes)
    bins = np.minimum(confidence * _CONFIDENCE_BINS, _CONFIDENCE_BINS - 1).astype(int)
    gaps = class_means((confidence - (probabilities.argmax(axis=1) == classes))[:, None], bins, weights)[:, 0]
    return float(np.average(np.abs(gaps), weights=np.bincount(bins, weights)[np.unique(bins)]))
