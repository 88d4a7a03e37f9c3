"""Calibrate: tune a decoder to a subject, and see its honest error."""

from PySide6.QtWidgets import QGridLayout

from emgstudio.app.panels.panel import Panel
from emgstudio.app.plots.charts import Bar, Bars, ConfusionMatrix
from emgstudio.app.plots.stacked import StackedTraces
from emgstudio.app.plots.wavelets import SearchPlot, WaveletPlot
from emgstudio.app.state.calibrating import Calibrated, TrialSet
from emgstudio.app.widgets.basics import card, choice, label, make_primary, offer, shrinkable
from emgstudio.app.widgets.settings_form import SettingsForm
from emgstudio.gesture.settings import GestureSettings
from emgstudio.gesture.trials import subjects_of
from emgstudio.reports.wording import VARIANT_NAMES, counted, degrees, percent

_TRIALS_IN_FIRST_VIEW = 8


class CalibratePanel(Panel):
    name = "calibrate"

    def build(self) -> None:
        theme, button = self.theme, self.commands.button
        self.trials = StackedTraces(theme, with_overview=False)
        self.search, self.wavelet = SearchPlot(theme), WaveletPlot(theme)
        self.comparison, self.confusion = Bars(theme, "Comparison"), ConfusionMatrix(theme, "gesture", in_percent=True)
        self._search_legend, self._wavelet_legend = (
            shrinkable(label(style="muted")),
            shrinkable(label(style="muted")),
        )
        grid = QGridLayout()
        grid.setSpacing(8)
        grid.addWidget(card("", self.trials), 0, 0, 1, 3)
        grid.addWidget(card("Wavelet search, by inner cross-validation", self._search_legend, self.search), 1, 0, 1, 2)
        grid.addWidget(card("Wavelet", self._wavelet_legend, self.wavelet), 2, 0)
        grid.addWidget(card("Held-out error", self.comparison), 2, 1)
        grid.addWidget(card("Held-out decisions (% of each gesture)", self.confusion), 1, 2, 2, 1)
        for index, (rows, columns) in enumerate([(3, 2), (4, 2), (4, 3)]):
            grid.setRowStretch(index, rows)
            grid.setColumnStretch(index, columns)
        self.body.addLayout(grid)

        self.subject = choice("Subject")
        self.subject.activated.connect(self._pick_subject)
        self._trial_count = label(style="muted", wrap=True)
        self.form = SettingsForm(GestureSettings, self.space.calibrating.change)
        self.error, self._basis = label(style="figure"), label(style="muted", wrap=True)
        self.add_section("Trials", button("trials"), self.subject, self._trial_count)
        self.add_section("Settings", self.form)
        self.add_section("Result", self.error, self._basis)
        self._calibrate, self._use = button("calibrate"), button("use live")
        self.add_next_steps(self._calibrate, button("save model"), self._use)

    def refresh(self) -> None:
        calibrating = self.space.calibrating
        trials, result = calibrating.trials, None if calibrating.running else calibrating.result
        self.form.show_settings(calibrating.settings)
        make_primary(*((self._use, self._calibrate) if calibrating.is_current else (self._calibrate, self._use)))
        self._show_subjects(trials)
        if self.is_new("result", result, calibrating.running):
            self._show_result(result)
        if not trials:
            text = (
                "Load a manifest: a CSV table with the columns file, subject, label, repetition, start_s and stop_s. "
                "With no data at hand, try a simulated subject."
            )
            self.show_empty("No labelled trials yet", text, "gesture demo", "trials")
            return
        warnings = list(result.calibration.warnings if result else trials.warnings)
        if result and not calibrating.is_current:
            warnings.insert(0, f"The result is that of {result.trials.title}, as it was then. Calibrate to renew it.")
        self.show_content(trials.title, trials.sample.simulated, warnings)
        if self.is_new("trials", trials):
            first_view_s = max(span.stop_s for span in trials.sample.spans[:_TRIALS_IN_FIRST_VIEW])
            self.trials.show_recording(trials.sample, trials.envelope, first_view_s)
        self.tick()

    def tick(self) -> None:
        if self.is_new("search", search := self.space.calibrating.search):
            self._search_legend.setText(self.search.show_search(search))

    def _show_subjects(self, trials: TrialSet | None) -> None:
        subjects = subjects_of(trials.every) if trials else []
        self.subject.setVisible(len(subjects) > 1)
        self._trial_count.setVisible(trials is not None)
        if trials:
            if "trials" not in self.space.desk.jobs.running:
                names = [*(f"Subject {subject}" for subject in subjects), "All subjects together"]
                offer(self.subject, names, [*subjects, None].index(trials.subject))
            gestures = counted(len({trial.label for trial in trials.chosen}), "gesture")
            channels = f"{counted(trials.sample.channel_count, 'channel')} at {trials.sample.rate_hz:g} Hz"
            self._trial_count.setText(f"{counted(len(trials.chosen), 'trial')} of {gestures}\n{channels}")

    def _pick_subject(self, index: int) -> None:
        if trials := self.space.calibrating.trials:
            self.space.calibrating.pick_subject([*subjects_of(trials.every), None][index])

    def _show_result(self, result: Calibrated | None) -> None:
        model = result.calibration.model if result else None
        evaluation = model.evaluation if model else None
        self.confusion.show_counts(*((evaluation.labels, evaluation.confusion.tolist()) if evaluation else ((), ())))
        self.wavelet.show_shapes(list(result.shapes.values()) if result else [])
        angles = model.wavelet_angles if model else None
        self._wavelet_legend.setText(f"{degrees(angles)}; dashed: Daubechies" if angles else "")
        errors = evaluation.comparison if evaluation else {}
        longest = max([*errors.values(), 0.01])
        colours = {"optimal": self.theme.colour(1)}
        self.comparison.show_bars(
            [
                Bar(VARIANT_NAMES[name], error / longest, percent(error), colours.get(name, self.theme.muted))
                for name, error in errors.items()
            ]
        )
        self.error.setText(f"{percent(evaluation.error)} error" if evaluation else "–")
        if evaluation:
            folds = ", ".join(percent(error) for error in evaluation.fold_errors)
            self._basis.setText(
                f"Mean over gestures, on {evaluation.held_out}s that neither the search nor the training saw. "
                f"By fold: {folds}."
            )
        else:
            waiting = "Calibrating…" if self.space.calibrating.running else "Not calibrated yet."
            self._basis.setText("Too few repetitions to measure the error." if result else waiting)
