"""One muscle's result: against the controls, in words, and by the classifier."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from emgstudio.app.common.plots.drawing import Drawing
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import card, label, row, scrolling
from emgstudio.app.common.widgets.text_table import TextTable
from emgstudio.app.report.state.report import ReportState
from emgstudio.app.report.views.answer_box import AnswerBox
from emgstudio.needle.examination.findings_table import Row
from emgstudio.reports.needle import figures, muscle_words
from emgstudio.reports.needle.classifier_words import accuracy, validation_title
from emgstudio.reports.needle.findings_words import describe_overruling, disagreement

_PLOTS = (
    ("Duration against amplitude", figures.draw_limits, figures.LIMITS_KEY),
    ("Recruitment", figures.draw_recruitment, figures.RECRUITMENT_KEY),
    ("Turns and amplitude", figures.draw_cloud, figures.CLOUD_KEY),
)


class MuscleView(QWidget):
    def __init__(self, report: ReportState, theme: Theme) -> None:
        super().__init__()
        self._report = report
        self.plots, self.answer = [Drawing(theme, title) for title, *_ in _PLOTS], AnswerBox(theme)
        titles = [title.replace(" ", "\n") for title in muscle_words.COMPARISON_TITLES]
        self.table = TextTable("Comparison with the limits", titles)
        self.description, self.effort = label(wrap=True), label(wrap=True)
        self.disagreement = label(style="notes", wrap=True)
        cards = []
        for plot, (title, _, key) in zip(self.plots, _PLOTS, strict=True):
            plot.setToolTip(key)
            cards.append(card(title, plot))
        summary = card("Summary", scrolling(self.description, self.table, self.effort))
        self._classifier = card("Classifier", self.disagreement, self.answer)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addWidget(row(*cards), 1)
        column.addWidget(row(summary, self._classifier, stretches=(9, 4)), 1)

    def refresh(self) -> None:
        findings = self._report.findings
        if not (shown := findings.row):
            return
        results, muscle = findings.results.get(shown.muscle), findings.examination.study.muscle(shown.muscle)
        for plot, (_, draw, _) in zip(self.plots, _PLOTS, strict=True):
            plot.show_drawing(partial(draw, results=results) if results else lambda *_, **__: None)
        self.table.setVisible(bool(results and results.comparisons))
        sentences = [describe_overruling(shown)]
        if results:
            self.description.setText(muscle_words.describe_muscle(muscle, results.comparisons))
            self.table.show_rows([muscle_words.comparison_cells(each) for each in results.comparisons])
            self.table.fit_height()
            recruitment, cloud = (
                muscle_words.describe_recruitment(results.recruitment),
                muscle_words.describe_cloud(results.cloud),
            )
            sentences = [recruitment, cloud, *sentences]
        else:
            self.description.setText("Comparing…" if muscle.sites else muscle_words.describe_muscle(muscle, ()))
        self.effort.setText("\n".join(filter(None, sentences)))
        self._show_answer(shown, bool(muscle.sites))

    def _show_answer(self, shown: Row, is_recorded: bool) -> None:
        report = self._report
        validations = report.model.validations if report.model else ()
        self._classifier.setToolTip("\n".join(f"{validation_title(each)}: {accuracy(each)}." for each in validations))
        classified = report.classified[report.findings.place] if is_recorded and report.classified else None
        differs = disagreement(shown, classified.answer) if classified and classified.answer else []
        self.disagreement.setText(" ".join(differs))
        self.disagreement.setVisible(bool(differs))
        if classified:
            self.answer.show_answer(classified.answer, classified.problem)
        elif not is_recorded:
            self.answer.show_answer(None, "There is nothing to classify.")
        else:
            self.answer.show_answer(None, "Classifying…" if report.with_classifier else "The classifier is left out.")
