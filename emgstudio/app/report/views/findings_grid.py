"""The findings table as a grid that is graded by keyboard."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from emgstudio.app.common.theme import Theme
from emgstudio.app.report.state.findings import COLUMNS, FindingsState
from emgstudio.needle.examination.findings_table import Row
from emgstudio.needle.examination.grading import AT_REST, ON_EFFORT, SCALES
from emgstudio.reports.needle.findings_words import SHORT_TITLES, grade_text, innervation, value_text

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_WIDTHS = (10, 5, 5, 5, 17, 12, 12, 12, 12)
"""In the widths of a digit."""


class FindingsGrid(QTableWidget):
    def __init__(self, findings: FindingsState, theme: Theme) -> None:
        super().__init__(0, 1 + len(COLUMNS))
        self._findings, self._theme = findings, theme
        self.setAccessibleName("Findings table")
        self.setHorizontalHeaderLabels(["Muscle\nNerve, roots", *SHORT_TITLES.values()])
        if title := self.horizontalHeaderItem(0):
            title.setTextAlignment(_LEFT)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setStyleSheet(f"QTableView::item:selected {{ background: {theme.accent}; color: {theme.on_accent}; }}")
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.verticalHeader().setMinimumSectionSize(2 * self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for place, width in enumerate(_WIDTHS, 1):
            self.setColumnWidth(place, width * self.fontMetrics().horizontalAdvance("0"))
        header.sectionResized.connect(lambda *_: self.resizeRowsToContents())
        self.currentCellChanged.connect(self._point_at)

    def show_rows(self, rows: Sequence[Row], waiting: Collection[str]) -> None:
        """`waiting` names the muscles whose measures are still being compared."""
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            for place, row in enumerate(rows):
                name = self._put(place, 0, row.muscle, innervation(row), self._theme.text)
                name.setTextAlignment(_LEFT)
                for column in COLUMNS:
                    self._show_cell(place, row, column, column in ON_EFFORT and row.muscle in waiting)
            self.setCurrentCell(self._findings.place, 1 + COLUMNS.index(self._findings.column))

    def event(self, event: QEvent) -> bool:
        # Other panels' shortcuts are plain letters too.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and _typed(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        findings, typed = self._findings, _typed(event)
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            findings.clear_cell()
        elif not typed:
            super().keyPressEvent(event)
        elif event.isAutoRepeat():  # A key that is held down would grade muscles that no one looked at.
            return
        elif typed == " ":
            findings.finish_as_normal()
        else:
            findings.press(typed, adds=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        with QSignalBlocker(self):  # At once, as an arrow key can come before the next refresh.
            self.setCurrentCell(findings.place, 1 + COLUMNS.index(findings.column))

    def _point_at(self, place: int, column: int) -> None:
        if place >= 0:
            self._findings.point_at(place, COLUMNS[max(column - 1, 0)])

    def _show_cell(self, place: int, row: Row, column: str, is_waiting: bool) -> None:
        cell, theme, is_abnormal = row.cells[column], self._theme, row.is_abnormal(column)
        grade = "…" if is_waiting and not cell.grade else grade_text(column, cell)
        colour = theme.warning if is_abnormal else theme.text if cell.grade else theme.muted
        item = self._put(place, 1 + COLUMNS.index(column), grade, value_text(column, cell), colour)
        item.setBackground(QColor(theme.warning_soft if is_abnormal else theme.surface))
        words = [f"{SCALES[column].title}: {cell.grade or cell.gap}"]
        if cell.entered and column not in AT_REST:
            words.append(f"Your grade. The measures give: {cell.measured or cell.gap}")
        item.setToolTip(". ".join(words))
        item.setData(Qt.ItemDataRole.AccessibleTextRole, item.toolTip())

    def _put(self, place: int, column: int, first: str, second: str, colour: str) -> QTableWidgetItem:
        if not (item := self.item(place, column)):
            self.setItem(place, column, item := QTableWidgetItem())
            item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
        item.setText("\n".join(filter(None, [first, second])))
        item.setForeground(QColor(colour))
        return item


def _typed(event: QKeyEvent) -> str:
    """The letter, digit or space of a key that is no command."""
    commands = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
    text = event.text().upper()
    return text if (text.isalnum() or text == " ") and not event.modifiers() & commands else ""
