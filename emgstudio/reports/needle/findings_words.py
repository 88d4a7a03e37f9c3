"""The findings table, and a comparison of two muscles, as people read them."""

from collections.abc import Mapping

from emgstudio.needle.classification.answer import Answer
from emgstudio.needle.examination.findings_table import MEASURE_OF, Cell, Row
from emgstudio.needle.examination.grading import AT_REST, ON_EFFORT, Trace
from emgstudio.needle.examination.muscle_comparison import Difference, MuscleComparison
from emgstudio.needle.examination.muscle_names import side_of
from emgstudio.needle.measures.motor_unit import UNITS_WANTED
from emgstudio.reports.needle.measure_words import measure, measure_title
from emgstudio.reports.needle.muscle_words import listed
from emgstudio.reports.wording import counted, mark_simulated

SHORT_TITLES = {
    "insertional": "Insertional\nactivity",
    "fibrillations": "Fibs",
    "positive_sharp_waves": "PSW",
    "fasciculations": "Fasc",
    "other_discharges": "Other\ndischarges",
    "amplitude": "MUAP\namplitude",
    "duration": "MUAP\nduration",
    "polyphasia": "Polyphasia",
    "recruitment": "Recruitment",
}
TABLE_KEY = (
    "Fibs: fibrillations; PSW: positive sharp waves; Fasc: fasciculations; each from 0 to 4+. The clinician grades the "
    "first five columns. The next four come from the measures, unless a star (*) marks the clinician's own grade. "
    f"A dash means not examined. A grade of MUAPs from under {UNITS_WANTED} units is provisional."
)
WEAK_RECRUITMENT = "At slight effort, a normal recruitment ratio does not rule out reduced or early recruitment."
DIFFERENCE_KEY = (
    "The interval allows for the sample of units, and not for needle position or effort. It is no limit of normal."
)
NOTHING_SHARED = "There is nothing to compare: that needs accepted units, or the same column graded, in both."

_UNITS = {"amplitude": "µV", "duration": "ms", "polyphasia": "%"}


def grade_text(column: str, cell: Cell) -> str:
    if not cell.grade:
        return "–" if cell.gap in (None, "not examined") else str(cell.gap)
    return cell.grade.capitalize() + ("*" if cell.entered and column in ON_EFFORT else "")


def value_text(column: str, cell: Cell) -> str:
    if cell.value is None:
        return ""
    if column == "recruitment":
        return f"ratio {cell.value:.1f}"
    return f"{measure(MEASURE_OF[column], cell.value)} {_UNITS[column]}"


def innervation(row: Row) -> str:
    return f"{row.nerve}, {row.roots}" if row.nerve else ""


def describe_rest(grades: Mapping[str, str]) -> str:
    titles = {column: scale.title.lower() for column, scale in AT_REST.items()}
    if not (graded := [column for column in AT_REST if column in grades]):
        return "Not examined."
    spontaneous = [column for column in graded if column != "insertional"]
    absent = [column for column in spontaneous if grades[column] == AT_REST[column].normal]
    present = [
        f"{grades[column]} discharges" if AT_REST[column].combines else f"{titles[column]} {grades[column]}"
        for column in spontaneous
        if column not in absent
    ]
    missing = [titles[column] for column in AT_REST if column not in grades]
    sentences = [
        f"{grades['insertional']} insertional activity" if "insertional" in grades else "",
        "; ".join(present),
        f"no {listed([titles[column] for column in absent], 'or')}" if absent else "",
        f"not examined: {listed(missing)}" if missing else "",
    ]
    return " ".join(f"{each.capitalize()}." for each in sentences if each)


def describe_overruling(row: Row) -> str:
    sentences = []
    for column in ON_EFFORT:
        if (cell := row.cells[column]).entered:
            differs = cell.measured not in (None, cell.entered)
            despite = f", overruling the measures, which give {cell.measured}" if differs else ""
            sentences.append(f"The clinician grades {column} as {cell.entered}{despite}.")
    return " ".join(sentences)


def disagreement(row: Row, answer: Answer) -> list[str]:
    graded = [column for column in MEASURE_OF if row.cells[column].grade]
    is_abnormal = any(map(row.is_abnormal, graded))
    if answer.inconclusive or not graded or "normal" not in answer.scores or is_abnormal != (answer.label == "normal"):
        return []
    found = "abnormal" if is_abnormal else "normal"
    return [
        f"This differs from the findings table, where the MUAPs are {found}. The table is the examination's result."
    ]


def trace_title(trace: Trace) -> str:
    place = f"{trace.recording}, {trace.start_s:.2f} to {trace.start_s + trace.duration_s:.2f} s"
    return mark_simulated(f"{trace.caption} ({place})" if trace.caption else place, trace.simulated)


def comparison_title(comparison: MuscleComparison) -> str:
    visit = f"the visit of {comparison.examined}" if comparison.examined else "an earlier visit"
    return f"{comparison.muscle} against {'the other side' if comparison.against == 'other side' else visit}"


def difference_titles(comparison: MuscleComparison) -> list[str]:
    own, other = "This visit", "Earlier visit"
    if comparison.against == "other side":
        own, other = (str(side_of(name)).capitalize() for name in (comparison.muscle, comparison.other))
    counts = counted(comparison.units, "unit"), counted(comparison.other_units, "unit")
    return ["Measure", f"{own} ({counts[0]})", f"{other} ({counts[1]})", "Difference", "95 % interval"]


def difference_rows(comparison: MuscleComparison) -> list[list[str]]:
    """The measures, and then each column at rest that was graded in both."""
    own, other = comparison.grades, comparison.other_grades
    graded = [
        [scale.title, own[column].capitalize(), other[column].capitalize(), "", ""]
        for column, scale in AT_REST.items()
        if column in own and column in other
    ]
    return [*map(_difference_cells, comparison.differences), *graded]


def _difference_cells(difference: Difference) -> list[str]:
    def signed(value: float) -> str:
        size = measure(difference.measure, abs(value))
        return size if not float(size) else f"{'−' if value < 0 else '+'}{size}"

    low, high = difference.low, difference.high
    mean, other_mean = (measure(difference.measure, each) for each in (difference.mean, difference.other_mean))
    # From the printed means, so that a reader's subtraction agrees.
    printed = (float(mean) - float(other_mean)) / (100 if difference.measure == "polyphasic" else 1)
    return [
        measure_title(difference.measure),
        mean,
        other_mean,
        signed(printed),
        "too few units" if low is None or high is None else f"{signed(low)} to {signed(high)}",
    ]
