"""Live: a decoder's decisions in real time."""

import itertools
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from emgstudio.app.panels.panel import Panel
from emgstudio.app.plots.charts import Bar, Bars, Headline
from emgstudio.app.plots.stacked import ScrollingTraces
from emgstudio.app.state.operating import SHOWN_S
from emgstudio.app.widgets.basics import card, choice, label, offer, row, shrinkable
from emgstudio.live.decoding import LiveDecision
from emgstudio.recording import Span
from emgstudio.reports.gesture_words import model_line
from emgstudio.reports.wording import percent


class LivePanel(Panel):
    name = "live"

    def build(self) -> None:
        button = self.commands.button
        self.decision, self._detail = Headline(self.theme), shrinkable(label(style="muted"))
        self._detail.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.probabilities = Bars(self.theme, "Probabilities")
        self.scrolling = ScrollingTraces(self.theme, with_strip=True)
        top = row(card("Decision", self.decision, self._detail), card("Probabilities", self.probabilities))
        self.body.addWidget(top, 2)
        self.body.addWidget(card("", self.scrolling), 3)

        self._model, self._timing = label(style="muted", wrap=True), label(style="muted", wrap=True)
        self.source = choice("Source")
        self.source.activated.connect(lambda index: self.space.operating.pick_source(replaying=index == 1))
        self.add_section("Decoder", self._model, row(button("open model", "Open…"), button("save live model", "Save…")))
        self.add_section("New user", row(button("adapt", "Adapt…"), button("refine", "Refine…")))
        self.add_section("Source", self.source, button("replay file"), button("replay open"))
        self.adapts = QCheckBox("Adapt to each subject first")
        self.adapts.clicked.connect(lambda on: setattr(self.space.operating, "adapts", on))
        offline = row(button("classify"), button("export decisions", "Export…"), stretches=(3, 2))
        self.add_section("Offline", offline, self.adapts)
        self._start, self._stop = button("start", primary=True), button("stop", primary=True)
        self.add_next_steps(self._timing, self._start, self._stop)

    def refresh(self) -> None:
        operating = self.space.operating
        model, run = operating.model, operating.run
        replays = [f"Replay {operating.recording.name}"] if operating.recording else []
        offer(self.source, ["Simulator", *replays], operating.replaying)
        self.adapts.setChecked(operating.adapts)
        self._start.setVisible(not operating.running)
        self._stop.setVisible(operating.running)
        self._model.setText(f"{operating.model_name}\n{model_line(model)}" if model else "None yet.")
        if not model:
            if self.space.calibrating.running:
                self.show_empty("Calibrating a decoder…", "The search can be watched in Calibrate.")
            else:
                text = "Calibrate a decoder, or open a saved one. The demo calibrates on a simulated subject first."
                self.show_empty("No decoder yet", text, "live demo", "open model")
            return
        subtitle = f"{run.source.name}  ·  {'running' if operating.running else 'stopped'}" if run else "Ready to start"
        self.show_content(subtitle, model.simulated or bool(run and run.source.simulated), run.warnings if run else ())
        if self.is_new("run", model, run):
            self.scrolling.begin(run.source if run else model.layout, SHOWN_S, model.labels)
        self.tick()

    def tick(self) -> None:
        operating = self.space.operating
        if not (model := operating.model):
            return
        decisions = operating.run.decisions.copy() if operating.run else ()
        sweep = operating.run.scope.sweep if operating.run else None
        self.scrolling.show_sweep(sweep, _as_spans(decisions, model.step_s))
        # A stopped run shows no decision: an old one could be taken for the present one.
        latest = decisions[-1] if decisions and operating.running else None
        if not self.is_new("decision", model, latest):
            return
        self.decision.show_text((latest.label or "no signal") if latest else "–", model.labels)
        cue = f"  ·  labelled as {sweep.cue}" if sweep and sweep.cue else ""
        self._detail.setText(f"Confidence {percent(latest.confidence, 0)}{cue}" if latest else "Not running")
        self._timing.setText(f"At {latest.stop_s:.0f} s. Computed in {latest.compute_ms:.1f} ms." if latest else "")
        chances = latest.probabilities if latest else [0.0] * len(model.labels)
        self.probabilities.show_bars(
            [
                Bar(name, chance, percent(chance, 0), self.theme.colour(index))
                for index, (name, chance) in enumerate(zip(model.labels, chances, strict=True))
            ]
        )


def _as_spans(decisions: Sequence[LiveDecision], step_s: float) -> list[Span]:
    runs = [(name, list(same)) for name, same in itertools.groupby(decisions, lambda decision: decision.label)]
    return [Span(same[0].stop_s, same[-1].stop_s + step_s, name) for name, same in runs if name]
