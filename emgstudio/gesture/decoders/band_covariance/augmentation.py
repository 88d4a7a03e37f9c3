"""Data augmentation: the same gestures at another effort, or with the ring of electrodes shifted a little."""

from collections.abc import Iterator

import numpy as np

from emgstudio.gesture.data.training import TrainingSet
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import class_means

EFFORTS = (0.5, 2.0)
_TURN = 0.3
"""As a share of the distance between electrodes."""


def resting_class(training: TrainingSet) -> int | None:
    """The gesture that is the quietest, or nearly, on most channels. Its name could be anything, in any language."""
    levels = class_means(np.log(_levels(training.windows)[..., 0]), training.classes)
    quietest = int(levels.mean(axis=1).argmin())
    return quietest if np.mean(levels[quietest] < levels.min(axis=0) + 0.2) >= 0.7 else None


def at_other_efforts(training: TrainingSet, rows: Indices, rng: np.random.Generator) -> Iterator[Samples]:
    """Rest stays as it is, and a weaker gesture keeps the noise of rest."""
    rest, windows = resting_class(training), training.windows[rows]
    noise = np.zeros_like(windows)
    if rest is not None:
        resting = np.flatnonzero(training.classes == rest)
        for group in np.unique(training.groups[rows]):
            own, takers = resting[training.groups[resting] == group], training.groups[rows] == group
            noise[takers] = training.windows[rng.choice(own if len(own) else resting, takers.sum())]
    for effort in EFFORTS:
        gains = np.where(training.classes[rows] == rest, 1, effort).astype(windows.dtype)[:, None, None]
        yield gains * windows + np.sqrt(np.maximum(1 - gains**2, 0)) * noise


def with_electrode_shift(windows: Samples) -> Iterator[Samples]:
    """Either way round. An electrode may take in its neighbour's signal, or only come nearer to its level."""
    if windows.shape[1] < 3:
        return
    levels = _levels(windows)
    for way in (1, -1):
        yield (1 - _TURN) * windows + _TURN * np.roll(windows, way, axis=1)
        yield windows * (np.roll(levels, way, axis=1) / levels) ** _TURN


def _levels(windows: Samples) -> Samples:
    levels = windows.std(axis=2, keepdims=True)
    return levels + 1e-6 * levels.max() + 1e-30
