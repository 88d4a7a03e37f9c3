"""All of Review's state, and the steps that span its parts."""

from collections.abc import Callable
from pathlib import Path

from emgstudio.app.common.state.recordings import Recordings
from emgstudio.app.common.state.ui import Confirmation, SaveQuestion, UiState
from emgstudio.app.review.state.active_site import ActiveSite
from emgstudio.app.review.state.edits import Edits
from emgstudio.app.review.state.exports import Exports
from emgstudio.app.review.state.selection import Selection
from emgstudio.app.segment.state import SegmentState
from emgstudio.files.native import emgstudy


class ReviewState:
    def __init__(self, ui: UiState, recordings: Recordings, segment: SegmentState) -> None:
        self.ui, self.segment, self._recordings = ui, segment, recordings
        self.active_site = ActiveSite(ui, recordings, segment)
        self.examination = self.active_site.examination
        self.selection = Selection(ui, self.active_site)
        self.edits = Edits(ui, self.active_site, self.selection)
        self.exports = Exports(ui, self.active_site, self.selection)

    def save_study(self, then: Callable[[], None] = lambda: None, rename: bool = False) -> None:
        def save(path: Path) -> None:
            self.active_site.in_turn(lambda: self.examination.save(path, then))

        if self.examination.path and not rename:
            save(self.examination.path)
        else:
            self.ui.ask(SaveQuestion(f"Studies (*{emgstudy.SUFFIX})", save))

    def unless_edits_are_lost(self, proceed: Callable[[], None]) -> None:
        """Run `proceed`, but first offer to save what is not saved."""

        def discard() -> None:
            self.examination.discard_changes()
            proceed()

        if self.examination.unsaved or "edit" in self.ui.jobs.running:
            choices = {"Save": lambda: self.save_study(proceed), "Discard edits": discard}
            self.ui.ask(Confirmation("The study has edits that are not saved.", choices))
        else:
            proceed()

    def add_site(self, path: Path) -> None:
        self.examination.keep_active()
        self.ui.show_panel("review")
        self._recordings.open(path)
