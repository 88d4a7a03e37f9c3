"""The measures of each unit, and their means by muscle."""

from collections.abc import Callable, Iterable, Sequence

from emgstudio.app.common.widgets.text_table import TextTable
from emgstudio.needle.examination.study import Study
from emgstudio.needle.measures.motor_unit import AVERAGED, MotorUnit
from emgstudio.reports.needle.measure_words import MEASURE_FORMS, measure
from emgstudio.reports.wording import mark_simulated, percent


def _title(name: str) -> str:
    return "\n".join(MEASURE_FORMS[name][0].rsplit(" ", 1))


class MeasuresTable(TextTable):
    def __init__(self, on_select: Callable[[Iterable[int]], None]) -> None:
        super().__init__("Measures", ["Unit", *map(_title, MEASURE_FORMS), "Quality", "Verdict", "Counted", "Note"])
        self.clicked.connect(lambda index: on_select([int(self.rows[index.row()][0])]))

    def show_units(self, units: Sequence[MotorUnit], selected: Sequence[int]) -> None:
        rows = [
            (
                str(unit.id),
                *(measure(name, unit.measures[name]) for name in MEASURE_FORMS),
                unit.grade,
                unit.verdict or "",
                unit.not_counted_because or "yes",
                unit.note,
            )
            for unit in units
        ]
        self.show_rows(rows, [unit.id for unit in units].index(selected[0]) if selected else None)


class MusclesTable(TextTable):
    def __init__(self) -> None:
        super().__init__("Muscles", ["Muscle", "Sites", "Accepted", *map(_title, AVERAGED), "Polyphasic"])
        self.setToolTip("Means over the accepted units")

    def show_study(self, study: Study) -> None:
        rows = []
        for muscle in study.muscles:
            means = muscle.means
            counts = str(len(muscle.sites)), str(len(muscle.accepted))
            name = mark_simulated(muscle.name, muscle.simulated)
            rows.append(
                (name, *counts, *(measure(each, means[each], 1) for each in AVERAGED), percent(means["polyphasic"], 0))
            )
        self.show_rows(rows)
