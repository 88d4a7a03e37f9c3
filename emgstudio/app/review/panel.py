"""Review: judge and correct the motor units, in views that follow one selection."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QTabWidget, QWidget

from emgstudio.app.common.panel import Panel
from emgstudio.app.common.widgets.controls import card, choice, label, offer, row, shrinkable
from emgstudio.app.review.state.active_site import Review
from emgstudio.app.review.state.review import ReviewState
from emgstudio.app.review.state.selection import GAINS_UV, SWEEPS_MS
from emgstudio.app.review.views.firing_plots import FeaturePlot, IntervalPlot
from emgstudio.app.review.views.measure_tables import MeasuresTable, MusclesTable
from emgstudio.app.review.views.muap_plot import MuapPlot
from emgstudio.app.review.views.site_box import SiteBox
from emgstudio.app.review.views.unit_box import UnitBox
from emgstudio.app.review.views.unit_cards import UnitCards
from emgstudio.app.review.views.unit_lanes import UnitLanes, joint_train_s
from emgstudio.app.segment.views.empty_state import show_needle_need
from emgstudio.errors import InputError
from emgstudio.reports.needle.measure_words import activity
from emgstudio.reports.wording import counted


class ReviewPanel(Panel[ReviewState]):
    name = "review"

    def build(self) -> None:
        selection = self.state.selection
        self.cards = UnitCards(self.theme, selection.select)
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        views.addWidget(self._build_unit_views())
        views.addWidget(self._build_tabs())
        views.setSizes([2150, 4350])
        columns = QHBoxLayout()
        columns.addWidget(self.cards)
        columns.addWidget(views, 1)
        self.body.addLayout(columns)
        self._build_controls()

    def refresh(self) -> None:
        segment, active_site, examination = self.state.segment, self.state.active_site, self.state.examination
        review, open_site, problem = active_site.current, examination.active, segment.problem or active_site.problem
        self.site.refresh()
        self.unit.refresh()
        self._cursor.setText(self.state.selection.cursor_words if review else "")
        if review and open_site:
            findings = review.findings
            outdated = [f"These units come from the earlier settings. {problem}"] if problem else []
            score = f"agreement {active_site.score.agreement:.2f}" if active_site.score else ""
            facts = [open_site.link.name, counted(len(findings.units), "unit"), score, activity(findings).rstrip(".")]
            self.show_content("  ·  ".join(filter(None, facts)), findings.simulated, [*outdated, *findings.warnings])
            self._show_review(review)
        elif open_site and isinstance(active_site.problem, InputError):
            self.show_empty("This site's recording is lost", f"{active_site.problem} Its edits are safe.", "relink")
        elif open_site and not problem:
            self.show_empty("Opening…", open_site.link.name)
        else:
            show_needle_need(self, segment.opened, problem)

    def tick(self) -> None:
        if (heard_s := self.state.exports.heard_s) is not None:
            self.lanes.show_cursor(heard_s, following=True)

    def _show_review(self, review: Review) -> None:
        selection = self.state.selection
        units, cursor_s = selection.units, selection.cursor_s
        trains = review.insight, selection.selected
        if self.is_new("cards", review, selection.flipped):
            self.cards.show_units([review.findings.unit(unit_id) for unit_id in selection.order], selection.flipped)
        self.cards.show_selection(selection.selected)
        if self.is_new("signal", review.residual_envelope):
            self.lanes.show_signal(review)
        if self.is_new("trains", *trains):
            self.lanes.show_review(review)
            self.features.show_features(units, review.insight.features(list(selection.selected)) if units else [])
            colour = self.theme.colour(units[0].id - 1) if len(units) == 1 else self.theme.muted
            self.intervals.show_train(joint_train_s(units), colour)
            self._interval_title.setText("Intervals if merged" if len(units) > 1 else "Intervals")
        if self.is_new("lasso", *trains, selection.lassoed_s):
            self.features.show_lassoed(selection.lassoed_s)
            self._feature_title.setText(
                f"{len(selection.lassoed_s)} lassoed" if selection.lassoed_s else "Shape by firing"
            )
        if self.is_new(
            "potential",
            review,
            selection.selected,
            selection.cascade and (cursor_s or 1),
            selection.flipped,
            selection.muap_gain_uv,
        ):
            self._show_muap(review)
        if self.is_new("scales", review.envelope, selection.sweep_ms, selection.gain_uv, selection.flipped):
            self.lanes.show_scales()
            self.sweep.setCurrentIndex(SWEEPS_MS.index(selection.sweep_ms))
            self.gain.setCurrentIndex(GAINS_UV.index(selection.gain_uv))
        if self.is_new("jump", selection.jump) and cursor_s is not None:
            self.lanes.centre_on(cursor_s)
            self.tabs.setCurrentIndex(0)
        if self.is_new("marks", review.findings.excluded_s, selection.stretch):
            self.lanes.show_marks(review)
        self.lanes.show_cursor(self.state.exports.heard_s or cursor_s)
        if self.tabs.currentWidget() is self.measures:
            self.measures.show_units(review.findings.units, selection.selected)
        elif self.tabs.currentWidget() is self.muscles:
            self.muscles.show_study(self.state.examination.study)

    def _show_muap(self, review: Review) -> None:
        selection, unit = self.state.selection, self.state.selection.unit
        scales = selection.muap_gain_uv, selection.flipped
        if unit and selection.cascade:
            gain_uv = self.muap.show_cascade(review, unit, selection.cursor_s or 0, *scales)
        else:
            gain_uv = self.muap.show_averages(selection.units, *scales)
        self.muap_gain.setItemText(0, "Fit" if selection.muap_gain_uv else f"Fit: {gain_uv} µV/div")
        self._muap_title.setText(f"Unit {unit.id}: {unit.shape.duration_ms:.1f} ms" if unit else "No unit")

    def _build_unit_views(self) -> QWidget:
        selection = self.state.selection
        self.muap = MuapPlot(self.theme, self.state.edits.set_markers)
        self.features = FeaturePlot(
            self.theme,
            lambda lassoed_s: selection.change(lassoed_s=lassoed_s),
            lambda unit_id, time_s: selection.point_at(time_s, 0, [unit_id], jump=True),
        )
        self.intervals = IntervalPlot(self.theme)
        self.muap_gain = self._scale("muap_gain_uv", "Gain of the potential", (None, *GAINS_UV), "µV")
        self._muap_title, self._feature_title, self._interval_title = (
            shrinkable(label(style="heading")) for _ in range(3)
        )
        heading = row(self._muap_title, self.muap_gain)
        heading.setMaximumHeight(heading.sizeHint().height())
        parts = (heading, self.muap), (self._feature_title, self.features), (self._interval_title, self.intervals)
        return row(*(card("", *part) for part in parts), stretches=(7, 5, 4))

    def _build_tabs(self) -> QTabWidget:
        selection = self.state.selection
        self.lanes = UnitLanes(self.theme, selection)
        self.measures, self.muscles = MeasuresTable(selection.select), MusclesTable()
        self.sweep = self._scale("sweep_ms", "Sweep", SWEEPS_MS, "ms")
        self.gain = self._scale("gain_uv", "Gain", GAINS_UV, "µV")
        self.tabs = QTabWidget()
        for widget, title in ((self.lanes, "Signal"), (self.measures, "Measures"), (self.muscles, "Muscles")):
            self.tabs.addTab(widget, title)
        self._corner = row(self.sweep, self.gain, *(self.commands.button(name) for name in ("cascade", "listen")))
        self._corner.setObjectName("tools")
        self.tabs.setCornerWidget(self._corner)
        self.tabs.currentChanged.connect(lambda: self.state.ui.changed())
        return self.tabs

    def _build_controls(self) -> None:
        button = self.commands.button
        self.site, self.unit = SiteBox(self.state, self.commands), UnitBox(self.state, self.commands)
        self._cursor = label(style="muted", wrap=True)
        self._cursor.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._cursor.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.add_section("Site", self.site)
        self.add_section("Unit", self.unit)
        self.add_section(
            "At the cursor",
            self._cursor,
            row(button("add firing", "Add"), button("remove firing", "Remove"), button("reassign firing", "Reassign")),
            row(button("next doubt"), button("resolve"), button("exclude", "Exclude")),
        )
        self.add_next_steps(
            row(button("undo"), button("redo"), button("refit")),
            row(button("save study", primary=True), button("show report", "Report")),
        )

    def _scale(self, name: str, title: str, steps: tuple[int | None, ...], unit: str) -> QComboBox:
        box = choice(title, f"How many {unit} a square of the grid stands for")
        box.setMinimumContentsLength(9)
        offer(box, [f"{step} {unit}/div" if step else "Fit" for step in steps], 0)
        box.activated.connect(lambda index: self.state.selection.change(**{name: steps[index]}))
        return box
