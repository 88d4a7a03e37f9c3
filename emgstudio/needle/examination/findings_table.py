"""The findings table: a row for each muscle, graded by the clinician at rest and from the measures on effort."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from emgstudio.needle.examination.comparison import Comparison, compare_with_limits
from emgstudio.needle.examination.grading import AT_REST, SCALES, Trace
from emgstudio.needle.examination.limits import Limits
from emgstudio.needle.examination.muscle_names import anatomy_of, side_of
from emgstudio.needle.examination.recruitment import FEWEST_SITES, Recruitment, compare_recruitment
from emgstudio.needle.examination.study import Muscle, Study

Gap = Literal["not examined", "too few units", "too few sites", "low effort", "no limits"]

MEASURE_OF = {"amplitude": "amplitude_uv", "duration": "duration_ms", "polyphasia": "polyphasic"}

_GRADE_OF = {
    "amplitude": {"low": "low", "within": "normal", "high": "high", "both": "mixed"},
    "duration": {"low": "short", "within": "normal", "high": "long", "both": "mixed"},
    "polyphasia": {"low": "normal", "within": "normal", "high": "increased", "both": "increased"},
}


@dataclass(frozen=True)
class Cell:
    entered: str | None = None
    """The clinician's grade."""
    measured: str | None = None
    """The grade that the measures give."""
    value: float | None = None
    """The mean, or the recruitment ratio, behind the measured grade."""
    gap: Gap | None = "not examined"
    """Why the measures give no grade."""

    @property
    def grade(self) -> str | None:
        return self.entered or self.measured

    @property
    def by(self) -> Literal["clinician", "measures"] | None:
        if self.entered:
            return "clinician"
        return "measures" if self.measured else None

    @property
    def ungraded_because(self) -> Gap | None:
        return None if self.grade else self.gap


@dataclass(frozen=True)
class Row:
    muscle: str
    side: str | None
    nerve: str | None
    roots: str | None
    cells: Mapping[str, Cell]
    traces: tuple[Trace, ...]
    warnings: tuple[str, ...]

    def is_abnormal(self, column: str) -> bool:
        return self.cells[column].grade not in (None, SCALES[column].normal)


def findings_table(study: Study) -> list[Row]:
    """Give the table of a routine needle examination. A cell that nothing supports has no grade, and is never normal.

    Parameters
    ----------
    study
        The examination. Its limits grade the measures, and `Study.grade` enters the clinician's grades.

    Returns
    -------
    list of Row
        One for each muscle and side, with its `muscle`, `side`, `nerve`, `roots`, `traces` and `warnings`, and its
        `cells` by column. A cell has a `grade`, `by` the ``"clinician"`` or the ``"measures"``, or else the reason
        `ungraded_because`. Its `measured` grade and its `value` stay when the clinician overrules them.

    Examples
    --------
    >>> import emgstudio
    >>> (row,) = emgstudio.findings_table(emgstudio.Study().grade("Left deltoid", fibrillations="2+"))
    >>> row.nerve, row.cells["fibrillations"].grade, row.cells["duration"].ungraded_because
    ('Axillary', '2+', 'not examined')
    """
    return [table_row(study, muscle, measure_cells(muscle, study.limits)) for muscle in study.examined]


def measure_cells(muscle: Muscle, limits: Limits) -> dict[str, Cell]:
    if not muscle.sites:
        return {}
    comparisons = compare_with_limits(muscle, limits)
    cells = {column: _muap_cell(column, muscle, comparisons) for column in MEASURE_OF}
    return cells | {"recruitment": _recruitment_cell(compare_recruitment(muscle, limits))}


def table_row(study: Study, muscle: Muscle, measured: Mapping[str, Cell]) -> Row:
    grading, anatomy, cells = study.grading(muscle.name), anatomy_of(muscle.name), {}
    for column in SCALES:
        cell = Cell() if column in AT_REST else measured.get(column, Cell())
        cells[column] = Cell(grading.grades.get(column), cell.measured, cell.value, cell.gap)
    warnings = []
    if (names := study.renamed_to(grading)) and (grading.grades or grading.traces):
        warnings.append(
            f"{muscle.name} was graded with recordings that are now in {' and '.join(names)}. Its grades have stayed: "
            "move them if they belong there, or enter one again to confirm them."
        )
    nerve, roots = (anatomy.nerve, anatomy.roots) if anatomy else (None, None)
    return Row(muscle.name, side_of(muscle.name), nerve, roots, cells, grading.traces, tuple(warnings))


def measured_grade(column: str, comparison: Comparison) -> str | None:
    return comparison.position and _GRADE_OF[column][comparison.position]


def _muap_cell(column: str, muscle: Muscle, comparisons: Sequence[Comparison]) -> Cell:
    measure = MEASURE_OF[column]
    value, comparison = muscle.means[measure], next((c for c in comparisons if c.limit.measure == measure), None)
    if value is None:
        return Cell(gap="too few units")
    if comparison is None or comparison.mean_rule == "context":
        return Cell(value=value, gap="no limits")
    if comparison.position is None:
        return Cell(value=value, gap="too few units")
    return Cell(measured=measured_grade(column, comparison), value=value, gap=None)


def _recruitment_cell(recruitment: Recruitment) -> Cell:
    if recruitment.position:
        return Cell(measured=recruitment.position, value=recruitment.ratio_hz, gap=None)
    if recruitment.points and recruitment.low is None:
        return Cell(value=recruitment.ratio_hz, gap="no limits")
    return Cell(
        value=recruitment.ratio_hz, gap="too few sites" if len(recruitment.points) < FEWEST_SITES else "low effort"
    )
