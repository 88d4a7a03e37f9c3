"""A recording a piece at a time, so that a long one need not be held whole."""

from collections.abc import Iterator

import numpy as np

from emgstudio.progress import Progress
from emgstudio.recording import Recording, Samples

_VALUES_AT_ONCE = 2**18


def pieces(recording: Recording, progress: Progress) -> Iterator[tuple[int, Samples]]:
    step = max(1, _VALUES_AT_ONCE // recording.channel_count)
    for start in range(0, recording.sample_count, step):
        progress.report(start / recording.sample_count, "Exporting")
        yield start, recording.samples[:, start : start + step]


def extremes(recording: Recording, progress: Progress) -> tuple[Samples, Samples]:
    """Of each channel, and zero for one that is all missing."""
    found = np.array([[np.fmin.reduce(part, 1), np.fmax.reduce(part, 1)] for _, part in pieces(recording, progress)])
    return np.nan_to_num(np.fmin.reduce(found[:, 0])), np.nan_to_num(np.fmax.reduce(found[:, 1]))
