"""The classifier in use: how it was validated, and its answers on a list of subjects."""

from PySide6.QtWidgets import QGridLayout, QWidget

from emgstudio.app.common.plots.charts import ConfusionMatrix
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import card, choice, label, offer
from emgstudio.app.common.widgets.text_table import TextTable
from emgstudio.app.report.state.classifier import ClassifierState
from emgstudio.app.report.views.answer_box import AnswerBox
from emgstudio.needle.classification.validation import Validation
from emgstudio.reports.needle import classifier_words as words

_NO_SUBJECTS = (
    "Train or classify with a manifest: a CSV table with the columns file, subject, label and muscle. "
    "A file is a recording or a reviewed study."
)


class ClassifierView(QWidget):
    def __init__(self, classifier: ClassifierState, theme: Theme) -> None:
        super().__init__()
        self._classifier = classifier
        self._shown: tuple[object, object] = (None, None)
        self._validations: list[Validation] = []
        self.about, self.accuracy = label(style="muted", wrap=True), label(wrap=True)
        self.validation = choice("Validation", "The subjects that the classifier was tested on")
        self.rates = TextTable("Sensitivity and specificity", words.RATE_TITLES)
        self.validation.activated.connect(self._show_validation)
        self.confusion = ConfusionMatrix(theme, "class", in_percent=False)
        self.subjects = TextTable("Subjects", ["Subject", "Known as", "Answer", "Score"])
        self.subjects.selectionModel().currentRowChanged.connect(lambda index: self._show_subject(index.row()))
        self.answer = AnswerBox(theme)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 6, 0, 0)
        grid.addWidget(card("", self.about, self.validation, self.accuracy, self.rates), 0, 0)
        grid.addWidget(card("Subjects by true class and answer", self.confusion), 0, 1)
        grid.addWidget(card("", self.subjects), 1, 0)
        grid.addWidget(card("", self.answer), 1, 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 5)
        grid.setColumnStretch(1, 4)

    def refresh(self) -> None:
        model, batch = self._classifier.model, self._classifier.batch
        if model and (self._shown[0] is not model or self._shown[1] is not batch):
            self._shown = model, batch
            self._validations = [*filter(None, [batch.validation]), *model.validations]
            self.about.setText(words.training(model))
            offer(self.validation, [words.validation_title(each) for each in self._validations], 0)
            self._show_validation(0)
            rows = [
                (
                    each.subject,
                    each.truth or "",
                    words.outcome(each),
                    "–" if each.inconclusive else words.chance(each.scores[each.label]),
                )
                for each in batch.answers
            ]
            self.subjects.show_rows(rows, 0 if rows else None)
            self._show_subject(0)

    def _show_validation(self, place: int) -> None:
        validation = self._validations[place] if self._validations else None
        self.rates.show_rows(words.rate_rows(validation) if validation else [])
        self.rates.fit_height()
        self.confusion.show_counts(*((validation.labels, validation.confusion) if validation else ((), ())))
        self.accuracy.setText(
            f"{words.accuracy(validation)}. {words.conclusive(validation)}" if validation else "It is not validated."
        )

    def _show_subject(self, place: int) -> None:
        answers = self._classifier.batch.answers
        self.answer.show_answer(answers[place] if 0 <= place < len(answers) else None, _NO_SUBJECTS)
