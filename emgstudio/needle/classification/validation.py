"""How well answers agree with the labels of subjects that the classifier never saw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from emgstudio.needle.classification.answer import Answer
from emgstudio.stats.intervals import Proportion

_DRAWS = 20_000
_BINS = 5


@dataclass(frozen=True)
class Validation:
    method: Literal["cross-validation", "separate set"]
    name: str
    labels: tuple[str, ...]
    confusion: tuple[tuple[int, ...], ...]
    """Subjects, with a row for each true label and a column for each answer. Inconclusive answers count too."""
    conclusive: int
    conclusive_correct: int
    brier_score: float
    calibration_error: float
    """The mean gap between the best score and how often it is right, over five bins of equal size."""

    @classmethod
    def of(
        cls,
        method: Literal["cross-validation", "separate set"],
        name: str,
        labels: Sequence[str],
        answers: Sequence[Answer],
    ) -> Validation:
        truth = np.array([labels.index(str(answer.truth)) for answer in answers])
        chosen = np.array([labels.index(answer.label) for answer in answers])
        scores = np.array([[answer.scores[label] for label in labels] for answer in answers])
        conclusive = np.array([not answer.inconclusive for answer in answers])
        confusion = np.zeros((len(labels), len(labels)), dtype=int)
        np.add.at(confusion, (truth, chosen), 1)
        weights = 1 / np.bincount(truth)[truth]  # The scores take each class to be as common as the others.
        gaps = weights * ((chosen == truth) - scores.max(axis=1))
        bins = np.array_split(gaps[scores.max(axis=1).argsort(kind="stable")], _BINS)
        return cls(
            method=method,
            name=name,
            labels=tuple(labels),
            confusion=tuple(map(tuple, confusion.tolist())),
            conclusive=int(conclusive.sum()),
            conclusive_correct=int((conclusive & (chosen == truth)).sum()),
            brier_score=float(np.average(((scores - np.eye(len(labels))[truth]) ** 2).sum(axis=1), weights=weights)),
            calibration_error=float(sum(abs(each.sum()) for each in bins) / weights.sum()),
        )

    @property
    def subjects(self) -> int:
        return sum(map(sum, self.confusion))

    @property
    def sensitivity(self) -> dict[str, Proportion | None]:
        return {label: Proportion.of(row[place], sum(row)) for place, (label, row) in enumerate(self._rows())}

    @property
    def specificity(self) -> dict[str, Proportion | None]:
        shares = {}
        for place, (label, row) in enumerate(self._rows()):
            others = self.subjects - sum(row)
            shares[label] = Proportion.of(others - sum(each[place] for each in self.confusion) + row[place], others)
        return shares

    @property
    def balanced_accuracy(self) -> Proportion:
        """The mean sensitivity. Its interval is drawn from each class's Jeffreys distribution."""
        counts = np.array([(row[place], sum(row)) for place, row in enumerate(self.confusion) if sum(row)])
        hits, totals = counts.T
        draws = np.random.default_rng(0).beta(hits + 0.5, totals - hits + 0.5, (_DRAWS, len(hits))).mean(axis=1)
        value, (low, high) = float(np.mean(hits / totals)), np.quantile(draws, [0.025, 0.975]).tolist()
        return Proportion(value, min(low, value), max(high, value))

    def _rows(self) -> list[tuple[str, tuple[int, ...]]]:
        return list(zip(self.labels, self.confusion, strict=True))
