"""A classifier's answer: its scores, its doubts and the findings behind it."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from emgstudio.app.common.plots.charts import Bar, Bars
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import label, scrolling
from emgstudio.needle.classification.answer import Answer
from emgstudio.reports.needle.classifier_words import OWN_BAND, chance, finding, outcome
from emgstudio.reports.wording import mark_simulated


class AnswerBox(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.outcome, self.scores = label(style="figure", wrap=True), Bars(theme, "Class scores")
        self.doubts, self.findings = label(style="notes", wrap=True), label(wrap=True)
        self.findings.setTextFormat(Qt.TextFormat.RichText)
        self.remarks = label(style="muted", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(scrolling(self.outcome, self.scores, self.doubts, self.findings, self.remarks))

    def show_answer(self, answer: Answer | None, instead: str = "") -> None:
        for widget in (self.outcome, self.findings):
            widget.setVisible(answer is not None)
        self.scores.setVisible(bool(answer and not answer.inconclusive))
        self.doubts.setVisible(bool(answer and answer.warnings))
        self.remarks.setText(" ".join([*answer.notes, OWN_BAND]) if answer else instead)
        self.outcome.setText(mark_simulated(outcome(answer), answer.simulated) if answer else "")
        if answer:
            self.scores.setFixedHeight(22 * len(answer.scores))
            self.scores.show_bars(
                [
                    Bar(name, score, chance(score), self._theme.accent if name == answer.label else self._theme.muted)
                    for name, score in answer.scores.items()
                ]
            )
            self.doubts.setText("\n".join(answer.warnings))
            # Escaped, as a class can be called anything.
            items = "".join(
                f"<p style='margin: 4px 0'>{html.escape(finding(each, answer))}</p>" for each in answer.findings
            )
            self.findings.setText(items)
