"""The clinician's edits, each on what is in focus when its turn comes."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Concatenate, ParamSpec

from emgstudio.app.common.state.ui import Desk
from emgstudio.app.review.state.active_site import Reviewing
from emgstudio.app.review.state.selection import Focus
from emgstudio.files.annotations import read_annotation
from emgstudio.needle.editing.decomposition import Decomposition

P = ParamSpec("P")

_MARKER_STEP_MS = 0.25


def _in_turn(method: Callable[Concatenate["Editing", P], None]) -> Callable[Concatenate["Editing", P], None]:
    def queued(self: "Editing", /, *arguments: P.args, **options: P.kwargs) -> None:
        self.reviewing.in_turn(functools.partial(method, self, *arguments, **options))

    return queued


class Editing:
    def __init__(self, desk: Desk, reviewing: Reviewing, focus: Focus) -> None:
        self._desk, self.reviewing, self._focus = desk, reviewing, focus

    @_in_turn
    def judge(self, verdict: Callable[[Decomposition, list[int]], Decomposition]) -> None:
        """Only the unit under review, and not a look-alike that is on show beside it."""
        ids = list(self._focus.selected[:1])
        self.reviewing.edit("Noting the verdict", lambda found, _: verdict(found, ids), self._focus.advance)

    @_in_turn
    def discard(self) -> None:
        ids = self._focus.selected[:1]
        self.reviewing.edit("Discarding", lambda found, _: found.discard(ids))

    @_in_turn
    def merge(self) -> None:
        ids = self._focus.selected
        self.reviewing.edit("Merging", lambda found, _: found.merge(ids))

    @_in_turn
    def split(self) -> None:
        if unit := self._focus.unit:
            lassoed_s = self._focus.lassoed_s or None
            self.reviewing.edit("Splitting", lambda found, _: found.split(unit.id, lassoed_s))

    @_in_turn
    def add_firing(self, to_new_unit: bool = False) -> None:
        unit, time_s, owner = self._focus.unit, self._focus.cursor_s, self._focus.firing_of
        if time_s is not None and to_new_unit and owner:
            self.reviewing.edit("Starting a unit", lambda found, _: found.reassign_firing(owner, time_s, None))
        elif time_s is not None:
            unit_id = unit.id if unit and not to_new_unit else None
            self.reviewing.edit("Adding a firing", lambda found, _: found.add_firing(unit_id, time_s))

    @_in_turn
    def remove_firing(self) -> None:
        owner, time_s = self._focus.firing_of, self._focus.cursor_s
        if owner and time_s is not None:
            self.reviewing.edit("Removing a firing", lambda found, _: found.remove_firing(owner, time_s))

    @_in_turn
    def reassign_firing(self) -> None:
        owner, time_s = self._focus.firing_of, self._focus.cursor_s
        others = [unit_id for unit_id in self._focus.selected if unit_id != owner]
        if owner and others and time_s is not None:
            self.reviewing.edit("Moving a firing", lambda found, _: found.reassign_firing(owner, time_s, others[0]))

    @_in_turn
    def resolve(self) -> None:
        def report() -> None:
            if self.reviewing.current is before:
                self._desk.tell("No other firings explain this stretch better.")

        before = self.reviewing.current
        if (time_s := self._focus.cursor_s) is not None:
            self.reviewing.edit("Resolving", lambda found, _: found.resolve(time_s), report)

    @_in_turn
    def exclude(self) -> None:
        if stretch := self._focus.stretch:
            unmark = functools.partial(self._focus.change, stretch=None)
            self.reviewing.edit("Excluding", lambda found, _: found.exclude(*stretch), unmark)

    @_in_turn
    def include(self) -> None:
        if (time_s := self._focus.cursor_s) is not None:
            self.reviewing.edit("Including", lambda found, _: found.include(time_s))

    @_in_turn
    def set_markers(self, markers_ms: tuple[float, float] | None) -> None:
        self._mark(markers_ms)

    @_in_turn
    def nudge_markers(self, onset_steps: int, end_steps: int) -> None:
        if unit := self._focus.unit:
            shape = unit.shape
            self._mark((shape.onset_ms + onset_steps * _MARKER_STEP_MS, shape.end_ms + end_steps * _MARKER_STEP_MS))

    @_in_turn
    def write_note(self, unit_id: int, note: str) -> None:
        self.reviewing.edit("Noting", lambda found, _: found.write_note(unit_id, note.strip()))

    @_in_turn
    def refit(self) -> None:
        self.reviewing.edit("Refitting", lambda found, progress: found.refit(progress=progress))

    @_in_turn
    def restore(self) -> None:
        self.reviewing.edit("Restoring", lambda found, _: found.restore())

    @_in_turn
    def import_annotation(self, path: Path) -> None:
        self.reviewing.edit(f"Importing {path.name}", lambda found, _: found.adopt(read_annotation(path)))

    @_in_turn
    def travel(self, steps: int) -> None:
        self.reviewing.travel(steps)

    def _mark(self, markers_ms: tuple[float, float] | None) -> None:
        if unit := self._focus.unit:
            self.reviewing.edit("Measuring", lambda found, _: found.set_markers(unit.id, markers_ms))
