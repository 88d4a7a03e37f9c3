"""Review: look at the motor units, and merge or discard them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from emgstudio.app.panels.needle import show_needle_need
from emgstudio.app.panels.panel import Panel
from emgstudio.app.plots.needle import UnitLanes
from emgstudio.app.state.reviewing import Review
from emgstudio.app.widgets.basics import card, label, row
from emgstudio.app.widgets.settings_form import SettingsForm
from emgstudio.app.widgets.unit_cards import UnitCards
from emgstudio.needle.settings import NeedleSettings
from emgstudio.reports.wording import counted


class ReviewPanel(Panel):
    name = "review"

    def build(self) -> None:
        button = self.commands.button
        self.cards = UnitCards(self.theme, self.space.reviewing.select)
        self.lanes = UnitLanes(self.theme)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.cards)
        self._splitter.addWidget(card("", self.lanes))
        self._splitter.setSizes([2900, 3500])
        self.body.addWidget(self._splitter)

        self.count, self.summary = label(style="figure"), label(style="muted", wrap=True)
        self._selection = label(style="muted", wrap=True)
        only = ("detector", "clustering", "group_threshold", "merge_threshold")
        self.form = SettingsForm(NeedleSettings, self.space.segmenting.change, only)
        self.add_section("Result", self.count, self.summary)
        self.add_section(
            "Edit", self._selection, row(button("merge"), button("discard")), row(button("undo"), button("redo"))
        )
        self.add_section("Sorting", self.form)
        self.add_next_steps(button("export units", primary=True))

    def refresh(self) -> None:
        segmenting, reviewing = self.space.segmenting, self.space.reviewing
        review, problem = reviewing.current, segmenting.problem or reviewing.problem
        self.form.show_settings(segmenting.settings)
        chosen = ", ".join(map(str, sorted(reviewing.selected)))
        self._selection.setText(f"Selected: {chosen}" if chosen else "Click cards to select them.")
        self.count.setText(counted(len(review.decomposition.units), "unit") if review else "–")
        self.summary.setText(self._summarise(review) if review else "")
        if not (review and segmenting.opened):
            show_needle_need(self, problem)
            return
        decomposition = review.decomposition
        outdated = [f"These units come from the earlier settings. {problem}"] if problem else []
        subtitle = f"{segmenting.opened.recording.name}  ·  {decomposition.settings.detector} detector"
        self.show_content(
            subtitle + "  ·  edited" * review.edited, decomposition.simulated, [*outdated, *decomposition.warnings]
        )
        if self.is_new("cards", review):
            self.cards.show_units(decomposition.units)
        if self.is_new("lanes", review, reviewing.selected):
            self.cards.show_selection(reviewing.selected)
            self.lanes.show_review(review, reviewing.selected)

    def _summarise(self, review: Review) -> str:
        decomposition, score = review.decomposition, self.space.reviewing.score
        firings = counted(sum(len(unit.firings_s) for unit in decomposition.units), "firing")
        text = f"{firings} from {counted(len(decomposition.candidates_s), 'candidate')}."
        if score:
            truth = f"{counted(len(score.matches), 'unit')} in {self.space.segmenting.truth_name}"
            text += f" Mean agreement with the {truth}: {score.agreement:.2f}."
        return text
