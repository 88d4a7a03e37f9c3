"""The findings behind an answer, in clinical terms."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from emgstudio.needle.classification.cohort import Subject
from emgstudio.needle.classification.features.traits import TRAITS
from emgstudio.needle.classification.scorer import Scorer
from emgstudio.needle.classification.training_set import TrainingSummary
from emgstudio.recording import Samples

_MOST = 5
_NEGLIGIBLE = 0.05


@dataclass(frozen=True)
class Evidence:
    measure: str
    value: float
    usual_low: float
    """Two standard deviations under the training set's normals, as `usual_high` is over them."""
    usual_high: float
    position: Literal["below", "within", "above"]
    weight: float | None
    """How far it raises the odds of the answer, as a natural logarithm. None if the classifier does not use it."""
    text: str


def weigh_evidence(
    subject: Subject, basis: TrainingSummary, scorer: Scorer | None, chosen: int
) -> tuple[Evidence, ...]:
    """The traits that matter most, for the answer or against it. Without `scorer`, those outside the usual range."""
    usual, logs = basis.normals or basis.overall, subject.trait_logs
    weights = _weights(subject.rows("traits")[0], scorer, chosen) if scorer else [None] * len(TRAITS)
    found = [
        _evidence(name, log, usual[name], bool(basis.normals), weight)
        for name, log, weight in zip(TRAITS, logs.tolist(), weights, strict=True)
        if name in usual and np.isfinite(log)
    ]
    if not scorer:
        return tuple(each for each in found if each.position != "within")[:_MOST]
    found.sort(key=lambda each: -abs(each.weight or 0))
    return tuple(each for place, each in enumerate(found[:_MOST]) if place < 2 or abs(each.weight or 0) > _NEGLIGIBLE)


def _weights(row: Samples, scorer: Scorer, chosen: int) -> list[float]:
    """What the answer's odds lose when one trait at a time is made average.

    The nearness to training subjects may only fall by that. Otherwise a trait would seem to matter merely because
    its average is closer to them, which the answer itself made no use of.
    """
    rows = np.vstack([row, np.where(np.eye(len(TRAITS), len(row), dtype=bool), np.nan, row)])
    nearness = scorer.nearness(rows)
    totals = nearness.sum(axis=1, keepdims=True)
    nearness = nearness * np.minimum(1, totals[0] / np.maximum(totals, 1e-300))
    logits = scorer.standardised(rows) @ scorer.weights + scorer.bias + nearness @ scorer.heights
    odds = logits[:, chosen] - np.logaddexp.reduce(np.delete(logits, chosen, axis=1), axis=1)
    return (odds[0] - odds[1:]).tolist()


def _position(value: float, low: float, high: float) -> Literal["below", "within", "above"]:
    if value < low:
        return "below"
    return "above" if value > high else "within"


def _evidence(name: str, log: float, usual: tuple[float, float], of_normals: bool, weight: float | None) -> Evidence:
    trait, (mean, spread) = TRAITS[name], usual
    logs = log, mean - 2 * spread, mean + 2 * spread
    value, low, high = (max(float(np.exp(each)) - trait.offset, 0) for each in logs)
    position = _position(value, low, high)
    inside = {"below": "low among", "within": "like", "above": "high among"}[
        _position(log, mean - spread, mean + spread)
    ]
    place = inside if position == "within" else position
    shown, lowest, highest = (f"{each:.{trait.decimals}f}" for each in (value, low, high))
    others = "normals" if of_normals else "subjects"
    text = f"{trait.title} {shown}{trait.unit}, {place} the training set's {others} ({lowest} to {highest})"
    return Evidence(name, value, low, high, position, weight, text)
