"""The patient's details and the conclusion, beside the pages that they go on."""

import functools
from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QFormLayout, QLabel, QLineEdit, QPlainTextEdit, QScrollArea, QVBoxLayout, QWidget

from emgstudio.app.common.widgets.controls import card, label, row
from emgstudio.app.report.state.report import ReportState
from emgstudio.errors import SettingError
from emgstudio.needle.examination.patient import DATES, DETAIL_TITLES
from emgstudio.progress import Progress
from emgstudio.reports.needle.examination import Examination
from emgstudio.reports.needle.pdf_report import lay_out

_PAGE_WIDTH = 580


class PagesView(QWidget):
    def __init__(self, report: ReportState) -> None:
        super().__init__()
        self._report = report
        self._shown: dict[str, str] = {}
        self._refusals: dict[str, str] = {}
        self._pictures: Sequence[QImage] = ()
        self._generation: object = None
        self.pages: list[QLabel] = []
        self.fields = {name: QLineEdit(placeholderText="YYYY-MM-DD" if name in DATES else "") for name in DETAIL_TITLES}
        self.refusal = label(style="notes", wrap=True)
        self.conclusion = QPlainTextEdit(tabChangesFocus=True, placeholderText="Your conclusion, in your own words")
        self.conclusion.setAccessibleName("Conclusion")
        self.conclusion.textChanged.connect(
            lambda: report.examination.annotate(conclusion=self.conclusion.toPlainText())
        )
        form = QFormLayout(details := QWidget())
        form.setContentsMargins(0, 4, 0, 4)
        for name, field in self.fields.items():
            field.setAccessibleName(DETAIL_TITLES[name])
            field.editingFinished.connect(functools.partial(self._typed, name))
            form.addRow(DETAIL_TITLES[name], field)
        form.addRow(self.refusal)
        form.addRow(label("Conclusion", "heading"))
        form.addRow(self.conclusion)
        self._column = QVBoxLayout(sheets := QWidget())
        sheets.setObjectName("sheets")
        scroller = QScrollArea(widgetResizable=True)
        scroller.setAccessibleName("Pages")
        scroller.setMinimumWidth(_PAGE_WIDTH + 32)
        scroller.setWidget(sheets)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 6, 0, 0)
        whole.addWidget(row(card("Patient and examination", details), scroller, stretches=(1, 1)))

    def refresh(self) -> None:
        examination, report = self._report.examination, self._report
        if self._generation is not examination.generation:
            self._generation, self._shown, self._refusals = examination.generation, {}, {}
        for name, field in self.fields.items():
            if self._shown.get(name) != (value := getattr(examination.cover.details, name)):
                self._shown[name] = value
                field.setText(value)
        if self.conclusion.toPlainText() != examination.cover.conclusion:
            with QSignalBlocker(self.conclusion):
                self.conclusion.setPlainText(examination.cover.conclusion)
        self.refusal.setText("\n".join(self._refusals.values()))
        self.refusal.setVisible(bool(self._refusals))
        report.draw_pages(functools.partial(_draw, self.devicePixelRatioF()))
        if report.pages is not self._pictures:
            self._show_pictures(report.pages)

    def _typed(self, name: str) -> None:
        """A refused date stays in its field, with the reason below it, until it is mended."""
        examination = self._report.examination
        try:
            examination.annotate(**{name: self.fields[name].text()})
            self._refusals.pop(name, None)
        except SettingError as error:
            self._refusals[name] = f"Not taken: {error}"
        for other in [each for each in self._refusals if each != name and name not in self._refusals]:
            self._typed(other)  # The other date may have been refused only for its order.
        self._report.ui.changed()

    def _show_pictures(self, pictures: Sequence[QImage]) -> None:
        self._pictures = pictures
        while len(self.pages) < len(pictures):
            self.pages.append(QLabel())
            self._column.addWidget(self.pages[-1], 0, Qt.AlignmentFlag.AlignHCenter)
        for place, page in enumerate(self.pages):
            page.setVisible(place < len(pictures))
            page.setPixmap(QPixmap.fromImage(pictures[place]) if place < len(pictures) else QPixmap())


def _draw(density: float, examination: Examination, paper: str, progress: Progress) -> list[QImage]:
    pictures = lay_out(examination, paper).pictures(round(density * _PAGE_WIDTH), progress)
    for picture in pictures:
        picture.setDevicePixelRatio(density)
    return pictures
