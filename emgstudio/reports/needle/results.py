"""All that is worked out about a muscle. The window and every page of a report read it from here, and so agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from emgstudio.errors import InputError
from emgstudio.needle.examination.comparison import Comparison, compare_with_limits
from emgstudio.needle.examination.findings_table import Cell, findings_table, measure_cells
from emgstudio.needle.examination.limits import Limit
from emgstudio.needle.examination.muscle_comparison import MuscleComparison, compare_muscle, other_side
from emgstudio.needle.examination.patient import check_same_patient
from emgstudio.needle.examination.recruitment import Recruitment, compare_recruitment
from emgstudio.needle.examination.rule_change import rule_change
from emgstudio.needle.examination.study import Muscle, Study
from emgstudio.needle.examination.turns_cloud import TurnsCloud, compare_with_cloud
from emgstudio.reports.needle.muscle_words import describe_rule_change


@dataclass(frozen=True)
class MuscleResults:
    muscle: Muscle
    limits: Sequence[Limit]
    comparisons: Sequence[Comparison]
    recruitment: Recruitment
    cloud: TurnsCloud
    cells: Mapping[str, Cell]
    """The findings table's measured cells, before the clinician overrules any."""
    older_rule: str
    """What today's rule would change, in words."""

    @classmethod
    def of(cls, muscle: Muscle, study: Study) -> "MuscleResults":
        limits, change = study.limits, rule_change(muscle)
        return cls(
            muscle,
            limits.of(muscle.name, muscle.age),
            compare_with_limits(muscle, limits),
            compare_recruitment(muscle, limits),
            compare_with_cloud(muscle, limits),
            measure_cells(muscle, limits),
            describe_rule_change(muscle, change) if change else "",
        )


def comparisons_of(study: Study, muscle: str) -> list[MuscleComparison]:
    """With the other side and with the study's earlier visit, where there is one."""
    comparisons = [compare_muscle(study, muscle)] if other_side(study, muscle) else []
    if study.earlier and study.earlier.find_muscle(muscle) and not earlier_visit_problem(study):
        comparisons.append(compare_muscle(study, muscle, study.earlier))
    return comparisons


def earlier_visit_problem(study: Study) -> str:
    """The patient's details can have changed since the visit was chosen."""
    if not (earlier := study.earlier):
        return ""
    try:
        check_same_patient(study.details, earlier.details)
    except InputError as error:
        return f"{error} Until then it is left out."
    if not any(earlier.find_muscle(muscle.name) for muscle in study.examined):
        return "The earlier visit has none of this study's muscles. Give a muscle the same name and side in both."
    return ""


def study_warnings(study: Study) -> list[str]:
    changes = [describe_rule_change(muscle, change) for muscle in study.muscles if (change := rule_change(muscle))]
    stranded = [warning for row in findings_table(study) for warning in row.warnings]
    return [*changes, *stranded, *filter(None, [earlier_visit_problem(study)])]
