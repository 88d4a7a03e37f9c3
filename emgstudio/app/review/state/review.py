"""All of Review's state, and the steps that span its parts."""

from collections.abc import Callable, Sequence
from pathlib import Path

from emgstudio.app.common.state.recordings import Recordings, one_per_recording
from emgstudio.app.common.state.ui import Confirmation, SaveQuestion, UiState
from emgstudio.app.review.state.active_site import ActiveSite
from emgstudio.app.review.state.edits import Edits
from emgstudio.app.review.state.exports import Exports
from emgstudio.app.review.state.intake import Intake
from emgstudio.app.review.state.muscle_page import MusclePage
from emgstudio.app.review.state.selection import Selection
from emgstudio.app.segment.state import SegmentState
from emgstudio.files.native import emgstudy


class ReviewState:
    def __init__(self, ui: UiState, recordings: Recordings, segment: SegmentState) -> None:
        self.ui, self.segment, self._recordings = ui, segment, recordings
        self.active_site = ActiveSite(ui, recordings, segment)
        self.examination = self.active_site.examination
        self.intake = Intake(ui, recordings, segment, self.active_site, self.start_new_patient)
        self.selection = Selection(ui, self.active_site)
        self.page = MusclePage(ui, self.examination)
        self.edits = Edits(ui, recordings, self.active_site, self.selection, self.page)
        self.exports = Exports(ui, self.active_site, self.selection)
        self.examination.on_other_study = self._forget

    @property
    def unsaved(self) -> bool:
        return self.examination.unsaved or self.intake.has_work

    def save_study(self, then: Callable[[], None] = lambda: None, rename: bool = False) -> None:
        def save(path: Path) -> None:
            self.intake.save_when_done(lambda: self.active_site.in_turn(lambda: self.examination.save(path, then)))

        if self.examination.path and not rename:
            save(self.examination.path)
        else:
            self.ui.ask(SaveQuestion(f"Studies (*{emgstudy.SUFFIX})", save))

    def unless_edits_are_lost(self, proceed: Callable[[], None]) -> None:
        """Run `proceed`, but first offer to save what is not saved."""

        def discard() -> None:
            self.intake.forget()
            self.examination.discard_changes()
            proceed()

        if self.unsaved or "edit" in self.ui.jobs.running:
            choices = {"Save": lambda: self.save_study(proceed), "Discard edits": discard}
            self.ui.ask(Confirmation(f"The study of {self.examination.patient} has edits that are not saved.", choices))
        else:
            proceed()

    def start_new_patient(self, then: Callable[[], None] = lambda: None) -> None:
        def clear() -> None:
            self.examination.clear()
            then()

        self.unless_edits_are_lost(clear)

    def add_sites(self, paths: Sequence[Path]) -> None:
        paths = one_per_recording(paths)
        self.ui.show_panel("review")
        self.page.is_shown |= len(paths) > 1
        self.intake.add_sites(paths)

    def show_muscle_page(self, shown: bool) -> None:
        """The selected unit comes along, either way."""

        def switch() -> None:
            active, tile, unit = self.examination.active, self.page.tile, self.selection.unit
            if shown == self.page.is_shown:
                return
            if shown and active and unit and any(each.key == (active, unit.id) for each in self.page.tiles):
                self.page.select(active, unit.id)
            elif not shown and tile:
                if tile.site is not active:
                    self.active_site.activate(tile.site)
                self.selection.go_to(tile.unit.id)
            self.page.change(is_shown=shown)

        self.active_site.in_turn(switch)

    def _forget(self) -> None:
        self.intake.forget()
        self.page.forget()
        self.segment.take_back_settings()
        self.selection.go_to(None)
