"""The honest error: a decoder is tuned and trained anew for each outer fold, and tested on what it never saw."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from emgstudio.errors import InputError
from emgstudio.gesture.decoders import DECODERS
from emgstudio.gesture.folds import split_by_group
from emgstudio.gesture.settings import GestureSettings
from emgstudio.gesture.trials import LabelledWindows, Trial, cut_windows
from emgstudio.progress import Progress

Counts = NDArray[np.int_]


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Errors are mean per-class errors from 0 to 1, over raw decisions."""

    labels: tuple[str, ...]
    confusion: Counts
    """Held-out windows, by true gesture (rows) and decision (columns)."""
    fold_errors: tuple[float, ...]
    comparison: dict[str, float]
    """The error of each variant that the decoder's paper compares, on the same folds."""
    held_out: str
    """`repetition` or `subject`"""
    simulated: bool
    warnings: tuple[str, ...]

    @property
    def error(self) -> float:
        return mean_class_error(self.confusion)


def mean_class_error(confusion: Counts) -> float:
    totals = confusion.sum(axis=1)
    return float(1 - np.mean(confusion.diagonal()[totals > 0] / totals[totals > 0]))


def evaluate_gestures(
    trials: Sequence[Trial], settings: GestureSettings | None = None, *, progress: Progress | None = None
) -> Evaluation:
    """Cross-validate with repetitions held out, or with subjects held out if the trials have several."""
    settings = settings or GestureSettings()
    data = cut_windows(trials, settings)
    evaluation = cross_validate(data, settings, progress or Progress())
    if evaluation is None:
        raise InputError(f"No error can be measured: {too_few(data)}")
    return evaluation


def too_few(data: LabelledWindows) -> str:
    return f"no {data.grouped_by} can be held out. Give each gesture at least 3 {data.grouped_by}s."


def cross_validate(data: LabelledWindows, settings: GestureSettings, progress: Progress) -> Evaluation | None:
    """None where nothing can be held out."""
    folds = split_by_group(data.labels, data.groups)
    if not folds:
        return None
    labels, classes = np.unique(data.labels, return_inverse=True)
    shape = (len(labels), len(labels))
    confusions = np.zeros((len(folds), *shape), dtype=int)
    compared: dict[str, Counts] = defaultdict(lambda: np.zeros(shape, dtype=int))
    warnings = list(data.warnings)
    for number, (train, test) in enumerate(folds):
        step = progress.part(
            number / len(folds), (number + 1) / len(folds), f"Testing fold {number + 1} of {len(folds)}"
        )
        training, tested = (data.windows[train], classes[train], data.groups[train]), data.windows[test]
        decoder = DECODERS[settings.decoder].from_settings(settings).fit(*training, step.part(0, 0.8))
        np.add.at(confusions[number], (classes[test], decoder.predict(tested)), 1)
        for name, rival in decoder.rivals().items():
            step.report(0.9, "Comparing")
            fitted = decoder if rival is decoder else rival.fit(*training)
            np.add.at(compared[name], (classes[test], fitted.predict(tested)), 1)
        if not split_by_group(*training[1:]):
            warnings.append(
                f"There are too few {data.grouped_by}s to tune within a fold, so the error is that of the untuned "
                f"decoder. Give each gesture at least 3 {data.grouped_by}s."
            )
    confusion = confusions.sum(axis=0)
    if untested := labels[confusion.sum(axis=1) == 0].tolist():
        warnings.append(
            f"The error leaves out {', '.join(untested)}: testing a gesture takes a second {data.grouped_by}."
        )
    return Evaluation(
        labels=tuple(labels.tolist()),
        confusion=confusion,
        fold_errors=tuple(map(mean_class_error, confusions)),
        comparison={name: mean_class_error(counts) for name, counts in compared.items()},
        held_out=data.grouped_by,
        simulated=data.simulated,
        warnings=tuple(dict.fromkeys(warnings)),
    )
