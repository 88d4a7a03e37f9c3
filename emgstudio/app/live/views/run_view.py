"""A decoder at work: its output, the hand, the probabilities and the signal, and a test's cues and scores."""

import itertools
from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout, QWidget

from emgstudio.app.common.hand.view import HandView
from emgstudio.app.common.plots.charts import Bar, Bars, Headline
from emgstudio.app.common.plots.stacked import ScrollingTraces
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import card, label, row, shrinkable
from emgstudio.app.common.widgets.cue_box import CueBox
from emgstudio.app.common.widgets.signal_quality import QualityStrip
from emgstudio.app.common.widgets.text_table import TextTable
from emgstudio.app.live.state.decoding import SHOWN_S, LiveState
from emgstudio.gesture.model import GestureModel
from emgstudio.live.control.decoding import LiveDecision
from emgstudio.live.control.stages import Command
from emgstudio.live.poses import POSES, joints_of
from emgstudio.live.session import Session
from emgstudio.live.usability.tac import TacAttempts
from emgstudio.recording import Span
from emgstudio.reports.usability import TEST_NAMES, attempt_table, score_rows
from emgstudio.reports.wording import percent


class RunView(QWidget):
    def __init__(self, live: LiveState, theme: Theme) -> None:
        super().__init__()
        self._live, self._theme = live, theme
        self._poses: Mapping[str, str | None] = {}
        self.shown: tuple[LiveDecision | None, Command | None] | None = None
        self.decision, self._detail = Headline(theme), shrinkable(label(style="muted"))
        self._detail.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.cue, self.hand, self.probabilities = CueBox(theme), HandView(theme), Bars(theme, "Probabilities")
        self.scrolling, self.health = ScrollingTraces(theme, with_strip=True), QualityStrip(theme)
        self.scores, self.attempts = TextTable("Scores", ()), TextTable("Attempts", ())
        self._said, self._lower = QStackedWidget(), QStackedWidget()
        self._said.addWidget(card("Decision", self.decision, self._detail))
        self._said.addWidget(card("Goal", self.cue))
        self._lower.addWidget(signal := card("", self.scrolling))
        self._lower.addWidget(row(card("", self.scores), card("", self.attempts), stretches=(2, 5)))
        if inside := signal.layout():
            inside.addWidget(self.health)
        upper = row(self._said, card("", self.hand), card("Probabilities", self.probabilities), stretches=(6, 5, 5))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(upper, 3)
        column.addWidget(self._lower, 4)

    def begin(self, model: GestureModel, run: Session | None) -> None:
        self.scrolling.begin(run.source if run else model.layout, SHOWN_S, model.labels)
        self.shown = None

    def refresh(self) -> None:
        live, result = self._live, self._live.result
        self._poses = live.poses
        self._said.setCurrentIndex(bool(live.running and live.run and live.run.attempts))
        self._lower.setCurrentIndex(result is not None)
        self.health.setVisible(live.running)
        if result:
            self.scores.show_table([TEST_NAMES[result.test].split()[0] + " test", "Score"], score_rows(result))
            self.attempts.show_table(*attempt_table(result))

    def tick(self, model: GestureModel) -> None:
        run, running = self._live.run, self._live.running
        spans = _as_spans(self._live.decisions.copy(), model.step_s)
        self.scrolling.show_sweep(run.scope.sweep if run and run.scope else None, spans, run.markers if run else ())
        self.show_decision(model)
        self._move_hand(run if running else None)
        if run and running:
            self.health.show_health(run, self._status(run, model))

    def show_decision(self, model: GestureModel) -> None:
        """A stopped run shows none: an old one could be taken for the present one."""
        run, decisions = self._live.run, self._live.decisions
        latest, command = (decisions[-1], run.command) if run and decisions and self._live.running else (None, None)
        if (latest, command) == self.shown:
            return
        self.shown = latest, command
        self.decision.show_text(command.output or "–" if command else "–", model.labels)
        detail = "Not running"
        if latest and command:
            cue = run.scope.sweep.cue if run and run.scope and run.scope.sweep else None
            speed = f"  ·  speed {percent(command.speed, 0)}" if 0 < command.speed < 1 else ""
            labelled = f"  ·  labelled {cue}" if cue else ""
            detail = command.reason or f"Confidence {percent(latest.confidence, 0)}{speed or labelled}"
        self._detail.setText(detail)
        chances = latest.probabilities if latest else [0.0] * len(model.labels)
        self.probabilities.show_bars(
            [
                Bar(name, chance, percent(chance, 0), self._theme.colour(index))
                for index, (name, chance) in enumerate(zip(model.labels, chances, strict=True))
            ]
        )

    def _move_hand(self, run: Session | None) -> None:
        test, command = (run.attempts, run.command) if run else (None, None)
        holding = bool(test and test.cue.phase == "hold")
        if test:
            self.cue.show_cue(test.cue, test.model.labels)
        if isinstance(test, TacAttempts):
            self.hand.move_to(joints_of(test.posture) if holding else {})
            self.hand.show_target(joints_of(test.target) if holding else None, test.on_target)
            return
        if not command or command.output or command.halted:  # After a rejected decision, it stays as it is.
            pose, speed = self._pose(command.output if command else None), command.speed if command else 0
            self.hand.move_to({joint: speed * move for joint, move in pose.items()})
        goal = test.cue.gesture if test and holding else None
        self.hand.show_target(self._pose(goal) if goal else None, bool(command and command.output == goal))

    def _pose(self, gesture: str | None) -> Mapping[str, float]:
        return POSES.get(self._poses.get(gesture or "") or "", {})

    def _status(self, run: Session, model: GestureModel) -> str:
        decisions, recorder = self._live.decisions, run.recorder
        computed = f"A decision takes {decisions[-1].compute_ms:.1f} ms. " if decisions else ""
        is_late = decisions and run.stream.backlog > 20
        behind = f"It is {run.now_s - decisions[-1].stop_s:.1f} s behind: close other programs. " if is_late else ""
        kept = f"● Recording: {recorder.kept_s:.0f} s in {recorder.path.name}. " if recorder else ""
        return f"{behind}{kept}{computed}{self._live.control.describe_delay(model)}"


def _as_spans(decisions: Sequence[LiveDecision], step_s: float) -> list[Span]:
    runs = [(name, list(same)) for name, same in itertools.groupby(decisions, lambda decision: decision.output)]
    return [Span(same[0].stop_s, same[-1].stop_s + step_s, name) for name, same in runs if name]
