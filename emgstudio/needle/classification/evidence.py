"""The findings behind an answer, in clinical terms."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from emgstudio.needle.classification.classes import kind_of, reference_class
from emgstudio.needle.classification.cohort import Subject
from emgstudio.needle.classification.features.traits import TRAITS, Trait, traits_of
from emgstudio.needle.classification.scorer import Scorer
from emgstudio.needle.classification.training_set import TrainingSummary

_MOST, _MOST_OF_PATTERN = 5, 2
_NEGLIGIBLE = 0.05


@dataclass(frozen=True)
class Evidence:
    measure: str
    value: float
    usual_low: float
    """Two standard deviations under the training set's normals at this effort, as `usual_high` is over them."""
    usual_high: float
    position: Literal["below", "within", "above"]
    weight: float | None
    """How far it raises the odds of the answer, as a natural logarithm. None if it only describes."""
    text: str


def weigh_evidence(subject: Subject, scorer: Scorer, labels: tuple[str, ...], chosen: int) -> tuple[Evidence, ...]:
    """The units' measures, and then those of the pattern that matter most, for the answer or against it."""
    reference, row = reference_class(labels), subject.rows("traits")
    others = "normals" if kind_of(labels[reference]) == "normal" else f"{labels[reference]} subjects"
    deviations, slopes = scorer.standardised(row)[0], scorer.weights
    trust = 1 - scorer.doubted * (1 - row[0, -1])
    if chosen == reference:
        # A measure speaks for the reference until it is one standard deviation on its way to any other class.
        margins = np.abs(slopes) * trust[:, None] - slopes * deviations[:, None]
        weights = np.where(slopes.any(axis=1), np.where(slopes == 0, np.inf, margins).min(axis=1), 0)
    else:
        weights = slopes[:, chosen] * deviations
    found = [
        _evidence(subject, name, trait, log, (scorer.mean[place], scorer.scale[place]), others, float(weights[place]))
        for place, ((name, trait), log) in enumerate(zip(TRAITS.items(), row[0, :-1].tolist(), strict=True))
        if np.isfinite(log) and abs(weights[place]) > _NEGLIGIBLE
    ]
    found.sort(key=lambda each: -abs(each.weight or 0))
    of_units = [each for each in found if TRAITS[each.measure].of_units]
    of_pattern = [each for each in found if each not in of_units]
    return (*of_units, *of_pattern[: _MOST_OF_PATTERN if of_units else _MOST])


def describe_outliers(subject: Subject, basis: TrainingSummary) -> tuple[Evidence, ...]:
    """The measures outside the usual range, for a classifier whose own reasons are not clinical ones."""
    usual, others = basis.normals or basis.overall, "normals" if basis.normals else "subjects"
    found = [
        _evidence(subject, name, trait, log, usual[name], others, None)
        for (name, trait), log in zip(traits_of(basis.recipe).items(), subject.trait_logs(basis.recipe), strict=True)
        if name in usual and np.isfinite(log)
    ]
    return tuple(each for each in found if each.position != "within")[:_MOST]


def _position(value: float, low: float, high: float) -> Literal["below", "within", "above"]:
    if value < low:
        return "below"
    return "above" if value > high else "within"


def _evidence(
    subject: Subject, name: str, trait: Trait, log: float, usual: tuple[float, float], others: str, weight: float | None
) -> Evidence:
    mean, spread = usual
    logs = log, mean - 2 * spread, mean + 2 * spread
    value, low, high = (max(float(np.exp(each + trait.effort * subject.effort)) - trait.offset, 0) for each in logs)
    position = _position(*logs)
    inside = {"below": "low among", "within": "like", "above": "high among"}[
        _position(log, mean - spread, mean + spread)
    ]
    place = inside if position == "within" else position
    shown, lowest, highest = (f"{each:.{trait.decimals}f}" for each in (value, low, high))
    text = f"{trait.title} {shown}{trait.unit}, {place} the training set's {others} ({lowest} to {highest})"
    return Evidence(name, value, low, high, position, weight, text)
