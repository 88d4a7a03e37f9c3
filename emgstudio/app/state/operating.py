"""The decoder in use, and its live run."""

from __future__ import annotations

from collections import deque
from pathlib import Path

from emgstudio.app.state.desk import Desk
from emgstudio.errors import EmgStudioError
from emgstudio.files.access import write_atomically
from emgstudio.files.emgmodel import save_model
from emgstudio.files.manifest import read_for_decoding
from emgstudio.files.readers import read
from emgstudio.gesture.model import Classification, GestureModel
from emgstudio.live.decoding import Decoding, LiveDecision
from emgstudio.live.scope import Scope
from emgstudio.live.stream import Stream
from emgstudio.progress import Progress
from emgstudio.recording import Recording
from emgstudio.reports.gesture_summaries import summarise_classification
from emgstudio.reports.summaries import to_json
from emgstudio.reports.wording import counted, percent
from emgstudio.sources.replay import Replay
from emgstudio.sources.simulator import gesture_simulator
from emgstudio.sources.source import Source

SHOWN_S = 8.0


class Run:
    def __init__(self, model: GestureModel, source: Source) -> None:
        self.model, self.source = model, source
        self.decisions: deque[LiveDecision] = deque(maxlen=round(SHOWN_S / model.step_s) + 1)
        self.scope = Scope(source, SHOWN_S)
        decoding = Decoding(model, source, self.decisions.append)
        self.warnings = decoding.warnings
        self.stream = Stream(source, [decoding, self.scope])


class Operating:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.model: GestureModel | None = None
        self.model_name = ""
        self.recording: Recording | None = None
        self.replaying = False
        """Whether the source is `recording`, and not the simulator."""
        self.run: Run | None = None
        """Stays after it has ended, so that its last seconds can be looked at."""
        self.running = False
        self.classification: Classification | None = None
        self.adapts = False
        """Whether classifying a file first adapts to each subject in it."""

    def use(self, model: GestureModel, name: str) -> None:
        self._forget_run()
        self.model, self.model_name = model, name

    def save(self, path: Path) -> None:
        if model := self.model:
            self._desk.save(path, lambda: save_model(model, path, overwrite=True))

    def open_recording(self, path: Path) -> None:
        model = self.model

        def work(progress: Progress, rate_hz: float | None, unit: str | None) -> Recording:
            recording = read(path, rate_hz=rate_hz, unit=unit, progress=progress)
            if model:
                model.layout.adapter(recording)  # A misfit is refused before it replaces the present source.
            return recording

        self._desk.read("replay", f"Opening {path.name}", work, self.replay)

    def replay(self, recording: Recording) -> None:
        self.recording = recording
        self.pick_source(replaying=True)
        self.start()

    def pick_source(self, replaying: bool) -> None:
        self._forget_run()
        self.replaying = replaying

    def start(self) -> None:
        if not (model := self.model):
            return
        recording = self.recording if self.replaying else None

        def begin(source: Source) -> None:
            try:
                self.run, self.running = Run(model, source), True
            except EmgStudioError as error:
                self._desk.fail(error)

        self.stop()
        self._desk.tell(None)
        self._desk.jobs.start(
            "live", "Starting", lambda _: Replay(recording) if recording else gesture_simulator(model), begin
        )

    def stop(self) -> None:
        self._desk.jobs.drop("live")
        if self.run:
            self.run.stream.stop()
        self.running = False
        self._desk.changed()

    def poll(self) -> None:
        if self.running and (run := self.run) and not run.stream.running:
            self.stop()
            if run.stream.error:
                self._desk.fail(run.stream.error)
            elif run.decisions:
                self._desk.tell(f"The replay of {run.source.name} has ended.")
            else:
                too_short = f"{run.source.name} is shorter than this decoder's window of {run.model.window_s:g} s."
                self._desk.tell(f"{too_short} Replay a longer recording.", is_error=True)

    def classify(self, path: Path) -> None:
        if not (model := self.model):
            return

        def work(progress: Progress, rate_hz: float | None, unit: str | None) -> Classification:
            signal = read_for_decoding(path, progress.part(0, 0.3), rate_hz=rate_hz, unit=unit)
            return model.classify(signal, adapt=self.adapts, progress=progress.part(0.3, 1))

        def take(result: Classification) -> None:
            self.classification = result
            error = "" if result.error is None else f", with {percent(result.error)} error against its labels"
            outcome = f"{path.name} gave {counted(len(result.decisions), 'decision')}{error}."
            self._desk.tell(" ".join([outcome, "Export decisions saves them.", *result.warnings[:3]]))

        self._desk.read("classify", f"Classifying {path.name}", work, take)

    def export_decisions(self, path: Path) -> None:
        if result := self.classification:
            self._desk.save(
                path, lambda: write_atomically(path, to_json(summarise_classification(result)).encode(), True)
            )

    def _forget_run(self) -> None:
        self.stop()
        self.run = None
