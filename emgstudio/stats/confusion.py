"""Confusion matrices, with a row for each true class and a column for each decision."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from emgstudio.recording import Indices, Samples

Counts = NDArray[np.int_]


def count_confusion(classes: Indices, probabilities: Samples) -> Counts:
    confusion = np.zeros((probabilities.shape[1],) * 2, dtype=int)
    np.add.at(confusion, (classes, probabilities.argmax(axis=1)), 1)
    return confusion


def mean_class_error(confusion: Counts) -> float:
    totals = confusion.sum(axis=1)
    return float(1 - np.mean(confusion.diagonal()[totals > 0] / totals[totals > 0]))
