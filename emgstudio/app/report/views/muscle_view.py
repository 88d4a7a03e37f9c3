"""One muscle's result: against the limits, in words, and by the classifier."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from emgstudio.app.common.plots.drawing import Drawing
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import card, label
from emgstudio.app.common.widgets.text_table import TextTable
from emgstudio.app.report.state.report import ReportState
from emgstudio.app.report.views.answer_box import AnswerBox
from emgstudio.needle.examination.comparison import compare_with_limits
from emgstudio.reports.needle.classifier_words import accuracy, validation_title
from emgstudio.reports.needle.figures import LIMITS_KEY, draw_limits
from emgstudio.reports.needle.muscle_words import COMPARISON_TITLES, comparison_cells, describe_muscle


class MuscleView(QWidget):
    def __init__(self, report: ReportState, theme: Theme) -> None:
        super().__init__()
        self._report = report
        self.plot, self.answer = Drawing(theme, "Duration against amplitude"), AnswerBox(theme)
        self.table, self.description = TextTable("Comparison with the limits", COMPARISON_TITLES), label(wrap=True)
        self._key = label(LIMITS_KEY, "muted", wrap=True)
        self._validation = label(style="muted", wrap=True)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 6, 0, 0)
        grid.addWidget(card("Duration against amplitude", self.plot, self._key), 0, 0)
        grid.addWidget(card("Classifier", self.answer, self._validation), 0, 1)
        grid.addWidget(card("Summary", self.description, self.table), 1, 0, 1, 2)
        grid.setRowStretch(0, 1)
        for column in (0, 1):
            grid.setColumnStretch(column, 1)

    def show_muscle(self, place: int) -> None:
        study, report = self._report.examination.study, self._report
        muscle = study.muscles[place]
        comparisons, limits = compare_with_limits(muscle, study.limits), study.limits.of(muscle.name)
        self.plot.show_drawing(partial(draw_limits, muscle=muscle, limits=limits))
        self._key.setVisible(bool(limits))
        self.description.setText(describe_muscle(muscle, comparisons))
        self.table.setVisible(bool(comparisons))
        self.table.show_rows([comparison_cells(each) for each in comparisons])
        self.table.fit_height()
        validations = report.model.validations if report.model else ()
        self._validation.setText("\n".join(f"{validation_title(each)}: {accuracy(each)}." for each in validations))
        if report.classified:
            self.answer.show_answer(report.classified[place].answer, report.classified[place].problem)
        else:
            self.answer.show_answer(None, "Classifying…" if report.with_classifier else "The classifier is left out.")
