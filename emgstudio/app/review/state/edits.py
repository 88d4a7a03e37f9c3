"""The clinician's edits, each on what is selected when its turn comes."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Concatenate, ParamSpec

from emgstudio.app.common.state.ui import UiState
from emgstudio.app.review.state.active_site import ActiveSite
from emgstudio.app.review.state.selection import Selection
from emgstudio.files.annotations import read_annotation
from emgstudio.needle.editing.decomposition import Decomposition

P = ParamSpec("P")

_MARKER_STEP_MS = 0.25


def _in_turn(method: Callable[Concatenate["Edits", P], None]) -> Callable[Concatenate["Edits", P], None]:
    def queued(self: "Edits", /, *arguments: P.args, **options: P.kwargs) -> None:
        self.active_site.in_turn(functools.partial(method, self, *arguments, **options))

    return queued


class Edits:
    def __init__(self, ui: UiState, active_site: ActiveSite, selection: Selection) -> None:
        self._ui, self.active_site, self._selection = ui, active_site, selection

    @_in_turn
    def judge(self, verdict: Callable[[Decomposition, list[int]], Decomposition]) -> None:
        """Only the unit under review, and not a look-alike that is on show beside it."""
        ids = list(self._selection.selected[:1])
        self.active_site.edit("Noting the verdict", lambda found, _: verdict(found, ids), self._selection.advance)

    @_in_turn
    def discard(self) -> None:
        ids = self._selection.selected[:1]
        self.active_site.edit("Discarding", lambda found, _: found.discard(ids))

    @_in_turn
    def merge(self) -> None:
        ids = self._selection.selected
        self.active_site.edit("Merging", lambda found, _: found.merge(ids))

    @_in_turn
    def split(self) -> None:
        if unit := self._selection.unit:
            lassoed_s = self._selection.lassoed_s or None
            self.active_site.edit("Splitting", lambda found, _: found.split(unit.id, lassoed_s))

    @_in_turn
    def add_firing(self, to_new_unit: bool = False) -> None:
        unit, time_s, owner = self._selection.unit, self._selection.cursor_s, self._selection.firing_of
        if time_s is not None and to_new_unit and owner:
            self.active_site.edit("Starting a unit", lambda found, _: found.reassign_firing(owner, time_s, None))
        elif time_s is not None:
            unit_id = unit.id if unit and not to_new_unit else None
            self.active_site.edit("Adding a firing", lambda found, _: found.add_firing(unit_id, time_s))

    @_in_turn
    def remove_firing(self) -> None:
        owner, time_s = self._selection.firing_of, self._selection.cursor_s
        if owner and time_s is not None:
            self.active_site.edit("Removing a firing", lambda found, _: found.remove_firing(owner, time_s))

    @_in_turn
    def reassign_firing(self) -> None:
        owner, time_s = self._selection.firing_of, self._selection.cursor_s
        others = [unit_id for unit_id in self._selection.selected if unit_id != owner]
        if owner and others and time_s is not None:
            self.active_site.edit("Moving a firing", lambda found, _: found.reassign_firing(owner, time_s, others[0]))

    @_in_turn
    def resolve(self) -> None:
        def report() -> None:
            if self.active_site.current is before:
                self._ui.tell("No other firings explain this stretch better.")

        before = self.active_site.current
        if (time_s := self._selection.cursor_s) is not None:
            self.active_site.edit("Resolving", lambda found, _: found.resolve(time_s), report)

    @_in_turn
    def exclude(self) -> None:
        if stretch := self._selection.stretch:
            unmark = functools.partial(self._selection.change, stretch=None)
            self.active_site.edit("Excluding", lambda found, _: found.exclude(*stretch), unmark)

    @_in_turn
    def include(self) -> None:
        if (time_s := self._selection.cursor_s) is not None:
            self.active_site.edit("Including", lambda found, _: found.include(time_s))

    @_in_turn
    def set_markers(self, markers_ms: tuple[float, float] | None) -> None:
        self._mark(markers_ms)

    @_in_turn
    def nudge_markers(self, onset_steps: int, end_steps: int) -> None:
        if unit := self._selection.unit:
            shape = unit.shape
            self._mark((shape.onset_ms + onset_steps * _MARKER_STEP_MS, shape.end_ms + end_steps * _MARKER_STEP_MS))

    @_in_turn
    def write_note(self, unit_id: int, note: str) -> None:
        self.active_site.edit("Noting", lambda found, _: found.write_note(unit_id, note.strip()))

    @_in_turn
    def refit(self) -> None:
        self.active_site.edit("Refitting", lambda found, progress: found.refit(progress=progress))

    @_in_turn
    def restore(self) -> None:
        self.active_site.edit("Restoring", lambda found, _: found.restore())

    @_in_turn
    def import_annotation(self, path: Path) -> None:
        self.active_site.edit(f"Importing {path.name}", lambda found, _: found.adopt(read_annotation(path)))

    @_in_turn
    def travel(self, steps: int) -> None:
        self.active_site.travel(steps)

    def _mark(self, markers_ms: tuple[float, float] | None) -> None:
        if unit := self._selection.unit:
            self.active_site.edit("Measuring", lambda found, _: found.set_markers(unit.id, markers_ms))
