"""A muscle against the other side, or against itself at an earlier visit."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from emgstudio.errors import InputError
from emgstudio.lazy_imports import LazyModule
from emgstudio.needle.examination.comparison import unit_values
from emgstudio.needle.examination.muscle_names import Side, side_of, with_side
from emgstudio.needle.examination.patient import check_same_patient
from emgstudio.needle.examination.rule_change import by_todays_rule
from emgstudio.needle.examination.study import Muscle, Study
from emgstudio.needle.measures.motor_unit import UNITS_WANTED

scipy_special = LazyModule("scipy.special")

_COMPARED = ("amplitude_uv", "duration_ms", "polyphasic")
_FEWEST_UNITS = 5
_OPPOSITE: dict[Side, Side] = {"left": "right", "right": "left"}


@dataclass(frozen=True)
class Difference:
    measure: str
    mean: float
    other_mean: float
    difference: float
    low: float | None
    """With `high`, the 95 % confidence interval of the difference. None with too few units."""
    high: float | None


@dataclass(frozen=True)
class MuscleComparison:
    muscle: str
    other: str
    against: Literal["other side", "earlier visit"]
    examined: str
    """The date of the other examination, if it is known."""
    units: int
    other_units: int
    differences: tuple[Difference, ...]
    grades: Mapping[str, str]
    """Those that the clinician entered, by column."""
    other_grades: Mapping[str, str]
    warnings: tuple[str, ...]


def compare_muscle(study: Study, muscle: str, earlier: Study | None = None) -> MuscleComparison:
    """Compare a muscle with the other side, or with an earlier visit. Both are measured by the same rule.

    Parameters
    ----------
    study
        The examination.
    muscle
        The muscle's name, with its side.
    earlier
        An earlier visit of the same patient. Without it, the muscle is compared with the other side.

    Returns
    -------
    MuscleComparison
        The `units` and `grades` of the muscle, the `other_units` and `other_grades`, any `warnings`, and `differences`
        in amplitude, duration and the share of polyphasic MUAPs. Each has its `measure`, the `mean`, the `other_mean`,
        their `difference`, and its 95 % confidence interval from `low` to `high`.

    Raises
    ------
    InputError
        If there is no such muscle to compare with, or the earlier visit is another patient's.
    """
    own, visit = study.muscle(muscle), earlier or study
    warnings = _check_visit(study, earlier) if earlier else []
    if not (other := earlier.find_muscle(own.name) if earlier else other_side(study, own.name)):
        raise InputError(why_no_partner(own.name, earlier))
    if len({unit.average.rule for unit in (*own.accepted, *other.accepted)}) > 1:
        own, other = by_todays_rule(own), by_todays_rule(other)
        warnings.append(
            "The two were measured by different rules. For this comparison alone, both are measured and counted by "
            "today's rule."
        )
    return MuscleComparison(
        own.name,
        other.name,
        "earlier visit" if earlier else "other side",
        visit.details.examined,
        len(own.accepted),
        len(other.accepted),
        tuple(_difference(measure, own, other) for measure in _COMPARED if own.accepted and other.accepted),
        study.grading(own.name).grades,
        visit.grading(other.name).grades,
        (*warnings, *_unlike(own, other)),
    )


def other_side(study: Study, muscle: str) -> Muscle | None:
    side = side_of(muscle)
    return study.find_muscle(with_side(muscle, _OPPOSITE[side])) if side else None


def _check_visit(study: Study, earlier: Study) -> list[str]:
    warnings = check_same_patient(study.details, earlier.details)
    if "" < study.details.examined < earlier.details.examined:
        warnings.append("The visit that was given as the earlier one has the later date.")
    return warnings


def why_no_partner(name: str, earlier: Study | None) -> str:
    if earlier:
        names = ", ".join(muscle.name for muscle in earlier.examined) or "none"
        return f"The earlier visit has no {name}. Its muscles are: {names}. Give both the same name and side."
    if side := side_of(name):
        return f"The study has no {with_side(name, _OPPOSITE[side])}. Add its sites, or grade it."
    return f"{name} has no side, so it has no other side. Put left or right in its name."


def _difference(measure: str, own: Muscle, other: Muscle) -> Difference:
    first, second = unit_values(own.accepted, measure), unit_values(other.accepted, measure)
    mean, other_mean = statistics.fmean(first), statistics.fmean(second)
    if min(len(first), len(second)) < _FEWEST_UNITS:
        return Difference(measure, mean, other_mean, mean - other_mean, None, None)
    if measure == "polyphasic":
        # Agresti and Caffo's added success and failure, without which two shares of 0 would be known exactly.
        first, second = [*first, 0, 1], [*second, 0, 1]
    return Difference(measure, mean, other_mean, mean - other_mean, *_welch_interval(first, second))


def _welch_interval(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    difference = statistics.fmean(first) - statistics.fmean(second)
    errors = [(statistics.variance(values) / len(values), len(values) - 1) for values in (first, second)]
    if not (variance := sum(error for error, _ in errors)):
        return difference, difference
    freedom = variance**2 / sum(error**2 / count for error, count in errors)
    margin = float(scipy_special.stdtrit(freedom, 0.975)) * variance**0.5
    return difference - margin, difference + margin


def _unlike(own: Muscle, other: Muscle) -> list[str]:
    if not (own.accepted and other.accepted):
        return []
    sites, warnings = (*own.sites, *other.sites), []
    if {site.link.checksum for site in own.sites} & {site.link.checksum for site in other.sites}:
        warnings.append("The same recording is in both, so they are partly compared with themselves.")
    if len({(site.findings.settings.high_pass_hz, site.findings.settings.low_pass_hz) for site in sites}) > 1:
        warnings.append("The two were filtered differently, which changes durations and amplitudes.")
    if own.simulated != other.simulated:
        warnings.append("One of the two is simulated.")
    if min(len(own.accepted), len(other.accepted)) < UNITS_WANTED:
        warnings.append(f"With under {UNITS_WANTED} units on a side of the comparison, it is provisional.")
    return warnings
