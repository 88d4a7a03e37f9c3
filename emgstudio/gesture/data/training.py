"""What a decoder learns from."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emgstudio.gesture.data.folds import Fold, split_by_group, split_in_halves
from emgstudio.recording import Indices, Samples

MOST_WINDOWS = 12_000
"""More teach a decoder nothing, and only cost time."""


@dataclass(frozen=True, eq=False)
class TrainingSet:
    windows: Samples
    classes: Indices
    """Numbered from 0 without gaps."""
    groups: Indices
    across_subjects: bool = False
    """Whether the groups are subjects, and not repetitions."""

    @cached_property
    def folds(self) -> list[Fold]:
        """None where nothing can be held out."""
        return split_by_group(self.classes, self.groups)

    @property
    def calibration_folds(self) -> list[Fold]:
        """For the probabilities alone, the halves of a single repetition are better than nothing."""
        return self.folds or split_in_halves(self.classes)

    def spread_over(self, most: int) -> Indices:
        """About this many windows, evenly from every trial."""
        cells = np.unique(self.classes * (self.groups.max() + 1) + self.groups, return_inverse=True)[1]
        each = max(2, most // (cells.max() + 1))
        members = [np.flatnonzero(cells == cell) for cell in range(cells.max() + 1)]
        middles = np.arange(each) + 0.5
        picks = [own[(middles * len(own) // each).astype(int)] for own in members]
        return np.unique(np.concatenate(picks))

    def thinned(self, most: int) -> TrainingSet:
        return self.part(self.spread_over(most))

    def part(self, rows: Indices) -> TrainingSet:
        return dataclasses.replace(
            self, windows=self.windows[rows], classes=self.classes[rows], groups=self.groups[rows]
        )
