"""The findings table, with the grades of the cell in hand and the signal attached to its row."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from emgstudio.app.common.plots.drawing import Drawing
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import card, choice, label, offer, row
from emgstudio.app.report.state.findings import FindingsState, keys_of
from emgstudio.app.report.views.findings_grid import FindingsGrid
from emgstudio.dsp.envelope import Envelope
from emgstudio.needle.examination.findings_table import Row
from emgstudio.needle.examination.grading import AT_REST, SCALES, Trace
from emgstudio.reports.needle.findings_words import WEAK_RECRUITMENT, trace_title
from emgstudio.reports.needle.waveforms import draw_signal

_KEYS_AT_REST = (
    "A key grades the cell and moves on. Space grades the row's empty cells at rest as normal. "
    "A dash means not examined."
)
_KEYS_ON_EFFORT = "This column comes from the measures. A key overrules them, and a star marks the grade as yours."
_FURTHER_HINTS = {
    "other_discharges": "With Shift, a key adds a discharge to the others.",
    "recruitment": WEAK_RECRUITMENT,
}


class FindingsView(QWidget):
    def __init__(self, findings: FindingsState, theme: Theme) -> None:
        super().__init__()
        self._findings = findings
        self._shown: Trace | None = None
        self.grid = FindingsGrid(findings, theme)
        self._title, self._help = label(style="heading"), label(style="muted", wrap=True)
        self.grades = [_button() for _ in range(max(len(scale.grades) for scale in SCALES.values()))]
        self.clear = _button()
        self.clear.clicked.connect(findings.clear_cell)
        line = QHBoxLayout(keys := QWidget())
        keys.setObjectName("tools")
        line.setContentsMargins(0, 0, 0, 0)
        for widget in (self._title, *self.grades, self.clear):
            line.addWidget(widget)
        line.addStretch()
        for place, button in enumerate(self.grades):
            button.clicked.connect(functools.partial(self._choose, place))
        self.traces, self.trace = choice("Attached signal", "The stretch to show"), Drawing(theme, "Attached signal")
        self.traces.activated.connect(lambda _: self.refresh())
        self.trace.setMinimumHeight(120)
        self.detach = QPushButton("Remove")
        self.detach.clicked.connect(lambda: findings.detach(self.traces.currentIndex() + 1))
        self._attached = card("", row(self.traces, self.detach, stretches=(1, 0)), self.trace)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(self.grid, 1)
        for widget in (keys, self._help, self._attached):
            column.addWidget(widget)
        self.setFocusProxy(self.grid)

    def refresh(self) -> None:
        findings, column = self._findings, self._findings.column
        rows, scale, keys = findings.rows, SCALES[column], list(keys_of(column).items())
        self.grid.show_rows(rows, {each.name for each in findings.examination.study.muscles} - set(findings.results))
        self._title.setText(scale.title)
        for place, button in enumerate(self.grades):
            button.setVisible(place < len(keys))
            if place < len(keys):
                key, grade = keys[place]
                button.setText(grade if grade.startswith(key) else f"{grade.capitalize()} ({key})")
        self.clear.setText("Clear (Del)" if column in AT_REST else "As measured (Del)")
        hints = _KEYS_AT_REST if column in AT_REST else _KEYS_ON_EFFORT, _FURTHER_HINTS.get(column, "")
        self._help.setText(" ".join(hints))
        self._show_traces(rows[findings.place])

    def _show_traces(self, row: Row) -> None:
        self._attached.setVisible(bool(row.traces))
        titles = [trace_title(trace) for trace in row.traces]
        is_same = titles == [self.traces.itemText(place) for place in range(self.traces.count())]
        offer(self.traces, titles, self.traces.currentIndex() if is_same else len(titles) - 1)
        if row.traces and (trace := row.traces[self.traces.currentIndex()]) is not self._shown:
            self._shown, signal = trace, Envelope(trace.samples_uv, trace.rate_hz, scaled=False)
            self.trace.show_drawing(
                functools.partial(draw_signal, signal=signal, stretch_s=(0, trace.duration_s), inverted=trace.inverted)
            )

    def _choose(self, place: int, _checked: bool = False) -> None:
        adds = bool(QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._findings.enter(SCALES[self._findings.column].grades[place], adds)


def _button() -> QPushButton:
    button = QPushButton()
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The keys go on working in the table.
    return button
