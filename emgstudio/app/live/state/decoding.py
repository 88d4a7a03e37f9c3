"""The decoder in use, and its live run."""

import dataclasses
from collections import deque
from pathlib import Path
from typing import Any, Literal

from emgstudio.app.common.state.acquisition import Acquisition, ending_of
from emgstudio.app.common.state.ui import Reading, UiState
from emgstudio.errors import EmgStudioError
from emgstudio.files.access import write_atomically
from emgstudio.files.native.emgmodel import save_model
from emgstudio.files.readers import read
from emgstudio.files.tables.manifest import read_for_decoding
from emgstudio.gesture.model import Classification, GestureModel
from emgstudio.live.control.decoding import LiveDecision
from emgstudio.live.poses import poses_of
from emgstudio.live.session import Session
from emgstudio.live.settings import ControlSettings, MotionTest, TacTest
from emgstudio.live.usability.attempts import UsabilityResult
from emgstudio.progress import Progress
from emgstudio.recording import Recording
from emgstudio.reports.gesture.summaries import summarise_classification
from emgstudio.reports.json_summary import to_json
from emgstudio.reports.usability import save_usability
from emgstudio.reports.wording import counted, percent

SHOWN_S = 8.0

Feed = Literal["simulator", "device", "replay"]


class LiveState:
    def __init__(self, ui: UiState, acquisition: Acquisition) -> None:
        self.ui, self.acquisition = ui, acquisition
        self.model: GestureModel | None = None
        self.model_name = ""
        self.recording: Recording | None = None
        self.feed: Feed = "simulator"
        self.records = False
        self.control = ControlSettings()
        self.udp: tuple[str, str] | None = None
        """The address and the format. It is never remembered, so the network is off at each start."""
        self.tests: dict[type, MotionTest | TacTest] = {MotionTest: MotionTest(), TacTest: TacTest()}
        self.run: Session | None = None
        """Stays after it has ended, so that its last seconds can be looked at."""
        self.decisions: deque[LiveDecision] = deque()
        self.result: UsabilityResult | None = None
        self.classification: Classification | None = None
        self.adapts = False
        """Whether classifying a file first adapts to each subject in it."""

    @property
    def running(self) -> bool:
        return self.acquisition.running("live") is not None

    @property
    def awaits_decoder(self) -> bool:
        return "calibrate" in self.ui.jobs.running

    @property
    def poses(self) -> dict[str, str | None]:
        return poses_of(self.model.labels if self.model else (), self.acquisition.preferences.poses)

    def use(self, model: GestureModel, name: str) -> None:
        self._forget_run()
        self.model, self.model_name = model, name

    def save(self, path: Path) -> None:
        if model := self.model:
            self.ui.save(path, lambda _: save_model(model, path, overwrite=True))

    def open_recording(self, path: Path) -> None:
        model = self.model

        def work(progress: Progress, reading: Reading) -> Recording:
            recording = read(path, progress=progress, **reading)
            if model:
                model.layout.adapter(recording)  # A misfit is refused before it replaces the present source.
            return recording

        self.ui.read("replay", f"Opening {path.name}", work, self.replay)

    def replay(self, recording: Recording) -> None:
        self.recording = recording
        self.pick_source("replay")
        self.start()

    def pick_source(self, feed: Feed) -> None:
        self._forget_run()
        self.feed, self.records = feed, feed == "device"

    def change_control(self, **values: Any) -> None:
        wanted = dataclasses.replace(self.control, **values)
        try:
            if session := self.acquisition.running("live"):
                session.change_control(wanted)
        except EmgStudioError as refusal:
            self.ui.fail(refusal)
        self.control = wanted
        self.ui.changed()

    def send_to(self, address: str, form: str) -> None:
        self.udp = (address.strip(), form) if address.strip() else None
        self.ui.changed()

    def start(self, test: MotionTest | TacTest | None = None) -> None:
        if not (model := self.model):
            return
        acquisition, feed, records, recording = self.acquisition, self.feed, self.records, self.recording
        decisions: deque[LiveDecision] = deque(maxlen=round(SHOWN_S / model.step_s) + 1)
        choices: dict[str, Any] = {"control": self.control, "poses": acquisition.preferences.poses, "test": test}
        if self.udp:
            choices["udp"], choices["udp_format"] = self.udp
        if test:
            self.tests[type(test)] = test

        def make() -> Session:
            replayed = recording if feed == "replay" else None
            source = acquisition.open_device(model) if feed == "device" else replayed or "simulated"
            path = acquisition.new_path("live", ".emgrec") if records else None
            return Session(source, model, record=path, on_decision=decisions.append, shown_s=SHOWN_S, **choices)

        def begin(session: Session) -> None:
            self.run, self.decisions, self.result = session, decisions, None

        acquisition.start("live", make, begin, self._end)

    def stop(self) -> None:
        if self.running or "live" in self.ui.jobs.running:
            self.acquisition.stop()
        self.ui.changed()

    def export_result(self, path: Path) -> None:
        if result := self.result:
            self.ui.save(path, lambda _: save_usability(result, path, overwrite=True))

    def classify(self, path: Path) -> None:
        if not (model := self.model):
            return

        def work(progress: Progress, reading: Reading) -> Classification:
            signal = read_for_decoding(path, progress.part(0, 0.3), **reading)
            return model.classify(signal, adapt=self.adapts, progress=progress.part(0.3, 1))

        def take(result: Classification) -> None:
            self.classification = result
            error = "" if result.error is None else f", with {percent(result.error)} error against its labels"
            outcome = f"{path.name} gave {counted(len(result.decisions), 'decision')}{error}."
            self.ui.tell(" ".join([outcome, "Export decisions saves them.", *result.warnings[:3]]))

        self.ui.read("classify", f"Classifying {path.name}", work, take)

    def export_decisions(self, path: Path) -> None:
        if result := self.classification:
            self.ui.save(
                path, lambda _: write_atomically(path, to_json(summarise_classification(result)).encode(), True)
            )

    def _end(self, session: Session) -> None:
        text, failed = ending_of(session)
        replayed = session is self.run and self.feed == "replay" and self.recording
        if replayed and session.stream.count == replayed.sample_count:
            short = f"{replayed.name} is shorter than this decoder's window. Replay a longer recording."
            text = f"{f'The replay of {replayed.name} has ended.' if self.decisions else short} {text}"
            failed |= not self.decisions
        if text:
            self.ui.tell(text.strip(), failed)
        if (result := session.result) and result.attempts:
            self.result = result if session is self.run else self.result
            self.ui.jobs.start(
                f"save test {id(session)}",
                "Saving the test",
                lambda _: self._keep(result),
                lambda path: self.ui.tell(f"{text} The test is saved as {path}.".strip(), failed),
            )

    def _keep(self, result: UsabilityResult) -> Path:
        save_usability(result, path := self.acquisition.new_path(f"{result.test} test", ".json"))
        return path

    def _forget_run(self) -> None:
        if self.running or self.ui.panel == "live":
            self.stop()
        self.run, self.result, self.decisions = None, None, deque()
