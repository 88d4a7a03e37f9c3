"""How well answers agree with the labels of subjects that the classifier never saw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from emgstudio.needle.classification.answer import Answer
from emgstudio.stats.calibration import equal_count_bins, expected_calibration_error
from emgstudio.stats.classes import balancing_weights
from emgstudio.stats.confusion import Counts, count_confusion
from emgstudio.stats.intervals import Proportion, balanced_accuracy_interval


@dataclass(frozen=True)
class Validation:
    """How well a needle classifier's answers agree with the labels of subjects that it never saw.

    Attributes
    ----------
    method
        ``"cross-validation"`` or ``"separate set"``.
    name
        The name of the cohort.
    labels
        The classes.
    confusion
        Subjects, with a row for each true label and a column for each answer. Inconclusive answers count too.
    balanced_accuracy
        The mean sensitivity, as a `value` from 0 to 1 with its 95 % interval from `low` to `high`.
    sensitivity, specificity
        The same three figures by class, or None where no subject counts towards them.
    conclusive, conclusive_correct
        How many answers were conclusive, and how many of those were right.
    brier_score
        The squared error of the scores, summed over the classes. Every true class weighs the same in its mean.
    calibration_error
        The mean gap between the best score and how often it is right, over five bins of equal size.
    """

    method: Literal["cross-validation", "separate set"]
    name: str
    labels: tuple[str, ...]
    confusion: tuple[tuple[int, ...], ...]
    conclusive: int
    conclusive_correct: int
    brier_score: float
    calibration_error: float

    @classmethod
    def of(
        cls,
        method: Literal["cross-validation", "separate set"],
        name: str,
        labels: Sequence[str],
        answers: Sequence[Answer],
    ) -> Validation:
        truth = np.array([labels.index(str(answer.truth)) for answer in answers])
        scores = np.array([[answer.scores[label] for label in labels] for answer in answers])
        conclusive = np.array([not answer.inconclusive for answer in answers])
        squared_errors = ((scores - np.eye(len(labels))[truth]) ** 2).sum(axis=1)
        return cls(
            method=method,
            name=name,
            labels=tuple(labels),
            confusion=tuple(map(tuple, count_confusion(truth, scores).tolist())),
            conclusive=int(conclusive.sum()),
            conclusive_correct=int((conclusive & (scores.argmax(axis=1) == truth)).sum()),
            brier_score=float(np.average(squared_errors, weights=balancing_weights(truth))),
            calibration_error=expected_calibration_error(truth, scores, equal_count_bins(scores)),
        )

    @property
    def subjects(self) -> int:
        return sum(map(sum, self.confusion))

    @property
    def sensitivity(self) -> dict[str, Proportion | None]:
        confusion = np.array(self.confusion)
        return self._by_label(confusion.diagonal(), confusion.sum(axis=1))

    @property
    def specificity(self) -> dict[str, Proportion | None]:
        confusion = np.array(self.confusion)
        negatives, false_positives = self.subjects - confusion.sum(axis=1), confusion.sum(axis=0) - confusion.diagonal()
        return self._by_label(negatives - false_positives, negatives)

    @property
    def balanced_accuracy(self) -> Proportion:
        return balanced_accuracy_interval(np.array(self.confusion))

    def _by_label(self, hits: Counts, totals: Counts) -> dict[str, Proportion | None]:
        return dict(zip(self.labels, map(Proportion.of, hits.tolist(), totals.tolist()), strict=True))
