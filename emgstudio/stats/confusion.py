"""Confusion matrices, with a row for each true class and a column for each decision."""

import numpy as np
from numpy.typing import NDArray

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Indices, Samples

metrics = LazyModule("sklearn.metrics")

Counts = NDArray[np.int_]


def count_confusion(classes: Indices, probabilities: Samples) -> Counts:
    return metrics.confusion_matrix(classes, probabilities.argmax(axis=1), labels=np.arange(probabilities.shape[1]))


def hits_and_totals(confusion: Counts) -> tuple[Counts, Counts]:
    """Of the classes that occur."""
    totals = confusion.sum(axis=1)
    return confusion.diagonal()[totals > 0], totals[totals > 0]


def balanced_accuracy(confusion: Counts) -> float:
    """The mean sensitivity of the classes that occur. One less this is the mean per-class error."""
    hits, totals = hits_and_totals(confusion)
    return float(np.mean(hits / totals))


def mean_class_error(confusion: Counts) -> float:
    return 1 - balanced_accuracy(confusion)
