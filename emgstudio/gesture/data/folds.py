"""Splits that keep each repetition, or each subject, on one side. scikit-learn's splitters make them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Indices

model_selection = LazyModule("sklearn.model_selection")

FOLD_COUNT = 3

Fold = tuple[Indices, Indices]
"""The windows to train on, and those to test on."""


def split_by_group(labels: NDArray[Any], groups: NDArray[Any]) -> list[Fold]:
    """Up to three folds; none where the groups are too few. A test part holds only gestures that its training has.

    Neighbouring repetitions are held out together, as they resemble each other most. Where that would hold out a
    gesture whole, as when trials are numbered straight through, the groups are dealt out by gesture.
    """
    names, ranks = np.unique(groups, return_inverse=True)
    count = min(FOLD_COUNT, len(names))
    if count < 2:
        return []
    fold_of = np.empty(len(ranks), dtype=int)
    for fold, (_, held_out) in enumerate(model_selection.KFold(count).split(names)):
        fold_of[np.isin(ranks, held_out)] = fold
    gestures = [labels == label for label in np.unique(labels)]
    if any(len(set(ranks[own])) > 1 and len(set(fold_of[own])) == 1 for own in gestures):
        dealer = model_selection.StratifiedGroupKFold(count)
        for fold, (_, test) in enumerate(dealer.split(labels, labels, ranks)):
            fold_of[test] = fold
    folds = []
    for train, held_out in model_selection.PredefinedSplit(fold_of).split():
        test = held_out[np.isin(labels[held_out], labels[train])]
        if len(test) and len(np.unique(labels[train])) > 1:
            folds.append((train, test))
    return folds


def split_in_halves(labels: NDArray[Any]) -> list[Fold]:
    """Each gesture's earlier windows against its later ones. They may share a trial, so this measures no error."""
    later = np.zeros(len(labels), dtype=bool)
    for label in np.unique(labels):
        own = np.flatnonzero(labels == label)
        if len(own) < 2:
            return []
        later[own[len(own) // 2 :]] = True
    first, second = np.flatnonzero(~later), np.flatnonzero(later)
    return [(first, second), (second, first)]
