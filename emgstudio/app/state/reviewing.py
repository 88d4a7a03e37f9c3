"""The motor units under review, with their edits."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from emgstudio.app.state.desk import Confirmation, Desk
from emgstudio.app.state.history import History
from emgstudio.app.state.segmenting import Segmentation, Segmenting
from emgstudio.dsp.envelope import Envelope
from emgstudio.files.access import write_atomically
from emgstudio.files.eaf import save_annotation
from emgstudio.needle.analysis import decompose
from emgstudio.needle.decomposition import Decomposition
from emgstudio.needle.scoring import Firings, UnitScore, score_units
from emgstudio.progress import Progress
from emgstudio.reports.summaries import summarise_decomposition, to_json


@dataclass(frozen=True, eq=False)
class Review:
    decomposition: Decomposition
    envelope: Envelope
    edited: bool = False


class Reviewing:
    def __init__(self, desk: Desk, segmenting: Segmenting) -> None:
        self._desk, self._segmenting = desk, segmenting
        self.reset()

    def reset(self) -> None:
        self._desk.jobs.drop("units", "unit scores")
        self.history: History[Review] | None = None
        self.selected: frozenset[int] = frozenset()
        self.score: UnitScore | None = None
        self.problem: Exception | None = None
        self._clustered: Segmentation | None = None
        self._scored: tuple[Review | None, Firings | None] = None, None
        self._exported: set[Review] = set()
        self._next_id = 1

    @property
    def current(self) -> Review | None:
        return self.history.current if self.history else None

    @property
    def can_edit(self) -> bool:
        return self.history is not None and "units" not in self._desk.jobs.running

    def catch_up(self) -> None:
        segmentation, truth = self._segmenting.result, self._segmenting.truth
        if segmentation and segmentation is not self._clustered:
            self._cluster(segmentation)
        if self.current is not self._scored[0] or truth is not self._scored[1]:
            self._score(self.current, truth)

    def select(self, ids: Iterable[int]) -> None:
        self.selected = frozenset(ids)
        self._desk.changed()

    def merge(self) -> None:
        ids = self.selected
        self._edit("Merging", lambda decomposition: decomposition.merge(ids))

    def discard(self) -> None:
        ids = self.selected
        self._edit("Discarding", lambda decomposition: decomposition.discard(ids))

    def undo(self) -> None:
        self._move(History.undo)

    def redo(self) -> None:
        self._move(History.redo)

    def export(self, path: Path) -> None:
        if not (review := self.current):
            return

        def write() -> None:
            if path.suffix.lower() == ".json":
                write_atomically(path, to_json(summarise_decomposition(review.decomposition)).encode(), overwrite=True)
            else:
                save_annotation(review.decomposition, path, overwrite=True)

        self._desk.save(path, write, lambda: self._exported.add(review))

    def unless_edits_are_lost(self, proceed: Callable[[], None]) -> None:
        """Run `proceed`, but ask first if the latest edits were not exported."""
        edits = [review for review in self.history.past() if review.edited] if self.history else []
        if edits and edits[-1] not in self._exported:
            text = "Your edits to the motor units are not exported, and would be lost. Export them in Review first."
            self._desk.ask(Confirmation(text, "Discard edits", proceed))
        else:
            proceed()

    def _cluster(self, segmentation: Segmentation) -> None:
        """After edits, the new result goes on top of them, so that undo brings them back."""
        self._clustered, self.problem = segmentation, None
        has_edits = self.history is not None and any(review.edited for review in self.history)
        settings, first_id = segmentation.settings, self._next_id if has_edits else 1

        def work(progress: Progress) -> Review:
            peaks = segmentation.detections[settings.detector].peaks
            return Review(decompose(segmentation.signal, peaks, settings, progress, first_id), segmentation.envelope)

        def take(review: Review) -> None:
            if has_edits:
                self._desk.tell("The units were sorted anew with the changed settings. Undo brings back your edits.")
            else:
                self.history = None
            self._push(review)

        def fail(error: Exception) -> None:
            self.problem = self._desk.as_problem(error)

        self._desk.jobs.start("units", "Clustering candidates", work, take, fail)

    def _edit(self, title: str, edit: Callable[[Decomposition], Decomposition]) -> None:
        if review := self.current:
            # An id that an undone merge took stays taken.
            before = dataclasses.replace(review.decomposition, next_id=self._next_id)
            self._desk.jobs.start("units", title, lambda _: Review(edit(before), review.envelope, True), self._push)

    def _push(self, review: Review) -> None:
        merged = review.edited and review.decomposition.next_id > self._next_id
        self.selected = frozenset([self._next_id] if merged else [])
        self._next_id = review.decomposition.next_id
        if self.history:
            self.history.push(review)
        else:
            self.history = History(review)

    def _move(self, move: Callable[[History[Review]], None]) -> None:
        if self.history:
            move(self.history)
            self.select([])

    def _score(self, review: Review | None, truth: Firings | None) -> None:
        def take(score: UnitScore) -> None:
            self.score = score

        self._scored, self.score = (review, truth), None
        if review and truth:
            firings_s = review.decomposition.firings_s
            self._desk.jobs.start("unit scores", "Scoring", lambda _: score_units(firings_s, truth), take)
