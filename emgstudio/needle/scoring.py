"""Scores against known firings: an expert's annotation, or a simulator's truth."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from emgstudio.errors import InputError
from emgstudio.lazy_imports import LazyModule
from emgstudio.needle.detection.candidates import Detection
from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.recording import Samples

scipy_optimize = LazyModule("scipy.optimize")

Firings = Mapping[int, Samples]
"""Firing times in seconds, by unit."""

HIT_S = 0.0005
FARTHEST_OFFSET_S = 0.01
DETECTION_S = 0.001
_ROUNDING_S = 1e-9


@dataclass(frozen=True)
class DetectionScore:
    recall: float
    precision: float | None
    """None without candidates."""


@dataclass(frozen=True)
class UnitMatch:
    true_id: int
    found_id: int | None
    hits: int
    misses: int
    extras: int

    @property
    def agreement(self) -> float:
        return self.hits / (self.hits + self.misses + self.extras)


@dataclass(frozen=True)
class UnitScore:
    matches: tuple[UnitMatch, ...]
    """One for each true unit."""

    @property
    def agreement(self) -> float:
        return float(np.mean([match.agreement for match in self.matches]))


def score_candidates(candidates_s: Samples, truth: Firings) -> DetectionScore:
    """Score a detector, by matching its candidates one to one with true firings within 1 ms.

    Parameters
    ----------
    candidates_s
        The candidates' times, in seconds.
    truth
        The true firing times in seconds, by unit.

    Returns
    -------
    DetectionScore
        The `recall` and the `precision`, from 0 to 1. Without candidates, the precision is None.
    """
    true_s = np.sort(np.concatenate(list(_trains(truth).values())))
    hits = _count_hits(true_s, np.sort(candidates_s), DETECTION_S)
    return DetectionScore(hits / len(true_s), hits / len(candidates_s) if len(candidates_s) else None)


def score_detectors(
    detections: Mapping[str, Detection], signal: NeedleSignal, truth: Firings
) -> dict[str, DetectionScore]:
    last_s = max(train[-1] for train in _trains(truth).values())
    if last_s > signal.duration_s + FARTHEST_OFFSET_S:
        raise InputError(
            f"The annotation runs to {last_s:.2f} s, but the recording ends at {signal.duration_s:.2f} s. "
            "Choose the annotation of this recording."
        )
    return {name: score_candidates(found.peaks / signal.rate_hz, truth) for name, found in detections.items()}


def score_units(found: Firings, truth: Firings) -> UnitScore:
    """Score a decomposition against known firing trains.

    True and found units are paired one to one, for the highest total of hits / (hits + misses + extras). A hit lies
    within 0.5 ms, after one constant offset per pair. A true unit without a partner scores 0.

    Parameters
    ----------
    found
        The firing times that were found, in seconds, by unit.
    truth
        The true ones, in the same form.

    Returns
    -------
    UnitScore
        The mean `agreement` from 0 to 1, and in `matches` each true unit's partner and counts.

    Examples
    --------
    >>> import emgstudio
    >>> emgstudio.score_units({1: [0.1, 0.2, 0.3]}, {7: [0.1, 0.2, 0.3, 0.4]}).agreement
    0.75
    """
    trains = _trains(truth)
    pairs = [
        [_match(true_id, true_s, found_id, np.sort(found_s)) for found_id, found_s in found.items()]
        for true_id, true_s in trains.items()
    ]
    matches = [UnitMatch(true_id, None, 0, len(true_s), 0) for true_id, true_s in trains.items()]
    agreements = np.array([[pair.agreement for pair in row] for row in pairs])
    for row, column in zip(*scipy_optimize.linear_sum_assignment(agreements, maximize=True), strict=True):
        if pairs[row][column].hits:
            matches[row] = pairs[row][column]
    return UnitScore(tuple(matches))


def _trains(truth: Firings) -> dict[int, Samples]:
    trains = {unit: np.sort(truth[unit]) for unit in sorted(truth) if len(truth[unit])}
    if not trains:
        raise InputError("The annotation holds no firings to score against. Choose another annotation.")
    return trains


def _match(true_id: int, true_s: Samples, found_id: int, found_s: Samples) -> UnitMatch:
    hits = _count_hits(true_s, found_s - _best_offset_s(true_s, found_s), HIT_S)
    return UnitMatch(true_id, found_id, hits, len(true_s) - hits, len(found_s) - hits)


def _best_offset_s(true_s: Samples, found_s: Samples) -> float:
    """The centre of the 1 ms stretch that holds the most lags between the two trains."""
    firsts, lasts = np.searchsorted(found_s, [true_s - FARTHEST_OFFSET_S, true_s + FARTHEST_OFFSET_S])
    near = np.flatnonzero(lasts > firsts)
    if not len(near):
        return 0.0
    lags_s = np.sort(np.concatenate([found_s[firsts[firing] : lasts[firing]] - true_s[firing] for firing in near]))
    covered = np.searchsorted(lags_s, lags_s + 2 * HIT_S + _ROUNDING_S) - np.arange(len(lags_s))
    return float(lags_s[covered.argmax()] + HIT_S)


def _count_hits(true_s: Samples, found_s: Samples, tolerance_s: float) -> int:
    """Giving each true time the earliest free time within reach makes the most pairs, as both are sorted."""
    hits = free = 0
    reach_s = tolerance_s + _ROUNDING_S
    firsts, lasts = np.searchsorted(found_s, [true_s - reach_s, true_s + reach_s])
    near = lasts > firsts
    for first, last in zip(firsts[near].tolist(), lasts[near].tolist(), strict=True):
        free = max(free, first)
        if free < last:
            hits += 1
            free += 1
    return hits
