"""All of the window's state, and the steps that lead from one part of it to another."""

from collections.abc import Callable
from pathlib import Path

from emgstudio.app.acquire.state import Acquiring
from emgstudio.app.calibrate.state.calibration import Calibrating
from emgstudio.app.common.state.acquisition import Rig
from emgstudio.app.common.state.importing import Importing
from emgstudio.app.common.state.recordings import Recordings
from emgstudio.app.common.state.ui import Confirmation, Desk, SaveQuestion
from emgstudio.app.live.state.adaptation import Fitting
from emgstudio.app.live.state.decoding import Operating
from emgstudio.app.report.state.classifier import Classifying
from emgstudio.app.report.state.report import Reporting
from emgstudio.app.review.state.active_site import Reviewing
from emgstudio.app.review.state.edits import Editing
from emgstudio.app.review.state.exports import Outputs
from emgstudio.app.review.state.selection import Focus
from emgstudio.app.segment.state import Segmenting
from emgstudio.files.native import emgmodel, emgstudy
from emgstudio.files.tables.titled import titles_in
from emgstudio.gesture.model import GestureModel
from emgstudio.gesture.settings import GestureSettings
from emgstudio.live.settings import ControlSettings
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.needle.settings import NeedleSettings


class Workspace:
    def __init__(self) -> None:
        self.desk = Desk()
        self.segmenting = Segmenting(self.desk)
        self.recordings = Recordings(self.desk)
        self.reviewing = Reviewing(self.desk, self.recordings, self.segmenting)
        self.examining = self.reviewing.examining
        self.focus = Focus(self.desk, self.reviewing)
        self.editing = Editing(self.desk, self.reviewing, self.focus)
        self.outputs = Outputs(self.desk, self.reviewing, self.focus)
        self.classifying = Classifying(self.desk)
        self.reporting = Reporting(self.desk, self.examining, self.classifying)
        self.calibrating = Calibrating(self.desk)
        self.rig = Rig(self.desk)
        self.desk.settle = Importing(self.desk, self.rig).settle
        self.acquiring = Acquiring(self.desk, self.rig, self._open_recorded)
        self.operating = Operating(self.desk, self.rig)
        self.fitting = Fitting(self.desk, self.operating)

    @property
    def busy(self) -> bool:
        """Whether anything needs polling."""
        return bool(self.desk.jobs.running or self.rig.busy or self.examining.drafts.busy)

    def start_up(self) -> None:
        self.examining.offer_recovery()
        self.rig.load_preferences()
        self.reporting.recall_limits()

    def poll(self) -> None:
        self.desk.jobs.poll()
        self.rig.poll()
        self.examining.poll()

    def catch_up(self) -> None:
        """Start whatever work the panel on show is waiting for."""
        if self.segmenting.opened is not self.recordings.opened:
            self.segmenting.reset(self.recordings.opened)
            self.reviewing.forget()
        self.reviewing.follow_recording()
        self.examining.catch_up()
        if self.desk.panel in ("segment", "review", "report"):
            self.segmenting.catch_up()
        if self.desk.panel in ("review", "report"):
            self.reviewing.catch_up()
        if self.desk.panel == "report":
            self.classifying.catch_up()
            self.reporting.catch_up()
        if self.desk.panel == "acquire":
            self.recordings.catch_up()
        if self.desk.panel == "calibrate":
            self.calibrating.catch_up()
        self.reviewing.take_turns()

    def open(self, path: Path) -> None:
        """Any kind of file, each in the panel where it belongs."""

        def route(kind: str) -> None:
            if kind in ("limits", "needle manifest"):
                self.desk.note_recent(path)
            if kind == "limits":
                self.reporting.import_limits(path)
            elif kind == "needle manifest" or (kind == "manifest" and self.desk.panel == "report"):
                self.reporting.show("classifier")
                self.classifying.classify(path)
            elif kind == "manifest":
                self.desk.show_panel("calibrate")
                self.calibrating.labelling.open(path)
            elif self.desk.panel == "live" and self.operating.model:
                self.operating.open_recording(path)
            else:
                if self.desk.panel not in ("segment", "review"):
                    self.desk.show_panel("review" if self.desk.panel == "report" else "acquire")
                self.recordings.open(path)

        def use(model: GestureModel | NeedleModel) -> None:
            self.desk.note_recent(path)
            if isinstance(model, NeedleModel):
                self.reporting.show("classifier")
                self.classifying.use(model, path.name)
            else:
                self.desk.show_panel("live")
                self.operating.use(model, path.name)

        if path.suffix.lower() == emgmodel.SUFFIX:
            self.desk.tell(None)
            self.desk.jobs.start("open", f"Opening {path.name}", lambda _: emgmodel.load_model(path), use)
        elif path.suffix.lower() == emgstudy.SUFFIX:
            self.examining.open(path, self.unless_edits_are_lost)
        elif path.suffix.lower() == ".eaf":
            self.segmenting.compare_with(path)
        else:
            self.desk.jobs.start("open", f"Opening {path.name}", lambda _: _kind_of_table(path), route)

    def save_study(self, then: Callable[[], None] = lambda: None, rename: bool = False) -> None:
        def save(path: Path) -> None:
            self.reviewing.in_turn(lambda: self.examining.save(path, then))

        if self.examining.path and not rename:
            save(self.examining.path)
        else:
            self.desk.ask(SaveQuestion(f"Studies (*{emgstudy.SUFFIX})", save))

    def unless_edits_are_lost(self, proceed: Callable[[], None]) -> None:
        """Run `proceed`, but first offer to save what is not saved."""

        def discard() -> None:
            self.examining.discard_changes()
            proceed()

        if self.examining.unsaved or "edit" in self.desk.jobs.running:
            choices = {"Save": lambda: self.save_study(proceed), "Discard edits": discard}
            self.desk.ask(Confirmation("The study has edits that are not saved.", choices))
        else:
            proceed()

    def add_site(self, path: Path) -> None:
        self.examining.keep_active()
        self.desk.show_panel("review")
        self.recordings.open(path)

    def calibrate_on_recording(self) -> None:
        if opened := self.recordings.opened:
            self.desk.show_panel("calibrate")
            self.calibrating.labelling.use_spans(lambda: opened.recording, opened.path)

    def adapt_to_recording(self) -> None:
        if opened := self.recordings.opened:
            self.fitting.adapt_to(opened.recording)

    def replay_recording(self) -> None:
        if opened := self.recordings.opened:
            self.desk.show_panel("live")
            self.operating.replay(opened.recording)

    def use_live(self) -> None:
        if not (result := self.calibrating.result):
            return
        model = result.value.model
        self.desk.show_panel("live")
        self.operating.use(model, result.trials.title)
        from_device = result.trials.every[0].file in self.acquiring.from_device
        if model.simulated or from_device:
            self.operating.pick_source("device" if from_device else "simulator")
            self.operating.start()
        else:
            self.operating.replay(result.trials.labelled(result.trials.first))
            self.desk.tell("This replays the signal that the decoder was trained on, so it looks better than it is.")

    def run_live_demo(self) -> None:
        result = self.calibrating.result
        if result and result.value.model.simulated:
            self.use_live()
        else:
            self.calibrating.run_demo(then=self.use_live)

    def reset_settings(self) -> None:
        if self.segmenting.settings != NeedleSettings():
            self.segmenting.change(**vars(NeedleSettings()))
        self.calibrating.change(**vars(GestureSettings()))
        self.operating.change_control(**vars(ControlSettings()))
        self.desk.tell("Segment, Calibrate and Live have their default settings again.")

    def shut_down(self) -> None:
        self.desk.jobs.drop(*self.desk.jobs.running)
        self.rig.shut_down()
        self.examining.drafts.close()

    def _open_recorded(self, path: Path, onward: str) -> None:
        def go_on() -> None:
            message = self.desk.message
            if onward == "calibrate":
                self.calibrate_on_recording()
            elif onward:
                self.desk.show_panel(onward)
            self.desk.message = message

        if onward == "segment":
            self.examining.keep_active()  # Each needle recording is a site of its own.
        self.recordings.open(path, go_on)


def _kind_of_table(path: Path) -> str:
    if "file" in (titles := titles_in(path, "file")):
        return "needle manifest" if "muscle" in titles and {"repetition", "start_s"}.isdisjoint(titles) else "manifest"
    return "limits" if {"muscle", "measure"} <= set(titles_in(path, "muscle")) else "other"
