"""Working with classes: their means, and weights that make them count alike."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgstudio.recording import Indices, Samples


def class_means(features: Samples, classes: NDArray[Any], weights: Samples | None = None) -> Samples:
    """Of the classes that occur, in ascending order."""
    members = (np.unique(classes)[:, None] == classes) * (1.0 if weights is None else weights)
    return members @ features / members.sum(axis=1, keepdims=True)


def class_indices(classes: NDArray[Any]) -> Indices:
    """Numbered from 0 without gaps."""
    return np.unique(classes, return_inverse=True)[1]


def balancing_weights(classes: Indices) -> Samples:
    """With these, every class weighs the same, and the mean weight is 1."""
    counts = np.bincount(ranks := class_indices(classes))
    return len(classes) / len(counts) / counts[ranks]
