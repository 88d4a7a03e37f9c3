"""The active site's decomposition: getting it, editing it, and what the views draw from it."""

from __future__ import annotations

import dataclasses
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from emgstudio.app.common.state.recordings import Opened, Recordings
from emgstudio.app.common.state.ui import Desk
from emgstudio.app.review.state.examination import Examining, Visit
from emgstudio.app.review.state.history import History
from emgstudio.app.segment.state import Segmentation, Segmenting
from emgstudio.dsp.envelope import Envelope
from emgstudio.needle.analysis import decompose
from emgstudio.needle.editing.decomposition import Decomposition
from emgstudio.needle.editing.findings import Findings, parts_of
from emgstudio.needle.editing.review_aids import Insight
from emgstudio.needle.examination.study import Link
from emgstudio.needle.measures.averaging import Remainder
from emgstudio.needle.scoring import UnitScore, score_units
from emgstudio.progress import Progress
from emgstudio.workflows.sites import link_to, read_link, with_signal

Edit = Callable[[Decomposition, Progress], Decomposition]


@dataclass(frozen=True, eq=False)
class Review:
    """One step of a site's history, made ready for drawing."""

    findings: Findings
    decomposition: Decomposition
    envelope: Envelope
    remainder: Remainder
    residual: Envelope
    insight: Insight

    @classmethod
    def of(cls, findings: Findings, opened: Opened, channel: int, last: Review | None) -> Review:
        """What has not changed since `last`, a review of the same site, is taken from it."""
        if isinstance(findings, Decomposition):
            decomposition = findings
        elif last and last.findings.settings == findings.settings:
            decomposition = Decomposition(**parts_of(findings), signal=last.decomposition.signal)
        else:
            decomposition = with_signal(findings, opened.recording.pick([channel]))
        signal = decomposition.signal
        for unit in findings.units:
            _ = unit.measures  # Computed once, and so not by the thread that draws them.
        same_signal = last if last and last.decomposition.signal is signal else None
        envelope = same_signal.envelope if same_signal else Envelope(signal.samples_uv, signal.rate_hz)
        if same_signal and _trains(same_signal.findings) == _trains(findings):
            return dataclasses.replace(same_signal, findings=findings, decomposition=decomposition)
        remainder = Remainder(signal, findings.units)
        residual = Envelope(remainder.samples_uv, signal.rate_hz)
        return cls(findings, decomposition, envelope, remainder, residual, Insight(decomposition))


def _trains(findings: Findings) -> tuple[object, ...]:
    return findings.excluded_s, [(unit.id, unit.average) for unit in findings.units]


class Reviewing:
    def __init__(self, desk: Desk, recordings: Recordings, segmenting: Segmenting) -> None:
        self._desk, self._recordings, self._segmenting = desk, recordings, segmenting
        self.examining = Examining(desk, lambda: self.visit(self.examining.active))
        self.on_show: Callable[[Review | None, Review], None] = lambda _before, _after: None
        self._waiting: deque[Callable[[], None]] = deque()
        self.forget()

    def forget(self) -> None:
        self._desk.jobs.drop("units", "edit", "unit scores", "sound")
        self._waiting.clear()
        self.current: Review | None = None
        self.score: UnitScore | None = None
        self.problem: Exception | None = None
        self._considered: Segmentation | None = None
        self._scored: object = None

    @property
    def history(self) -> History[Findings] | None:
        return self.examining.active.history if self.examining.active and self.current else None

    @property
    def is_sorting(self) -> bool:
        return "units" in self._desk.jobs.running

    def visit(self, visit: Visit | None) -> None:
        """Make a site the active one, with its recording open in the other panels too."""
        self.forget()
        self.examining.active = visit
        self._recordings.opened = visit.opened if visit else None
        self._segmenting.reset(self._recordings.opened)
        if visit:
            self._segmenting.settings, self._segmenting.channel = visit.sorted_with, visit.channel
        self._desk.changed()

    def follow_recording(self) -> None:
        """Another recording or channel in the other panels is another site."""
        active, place = self.examining.active, (self._segmenting.opened, self._segmenting.channel)
        if active and (active.opened, active.channel) == place:
            return
        known = [visit for visit in self.examining.visits if visit.opened and (visit.opened, visit.channel) == place]
        if active or known:
            self.forget()
            self.examining.active = known[0] if known else None

    def catch_up(self) -> None:
        visit, segmentation = self.examining.active, self._segmenting.result
        if segmentation and segmentation is not self._considered and not self._segmenting.is_behind:
            self._considered = segmentation
            if not visit or visit.sorted_with != segmentation.settings:
                self._sort(segmentation, visit)
        if visit and not (self.current or self.problem or self.is_sorting):
            self._load(visit)
        if (self.current, self._segmenting.truth and id(self._segmenting.truth)) != self._scored:
            self._score()

    @property
    def is_working(self) -> bool:
        return self.is_sorting or "edit" in self._desk.jobs.running

    def in_turn(self, step: Callable[[], None]) -> None:
        """A key that is pressed while an edit is at work waits for it, and is not lost."""
        if self.is_working or self._waiting:
            self._waiting.append(step)
        else:
            step()

    def take_turns(self) -> None:
        while self._waiting and not self.is_working:
            self._waiting.popleft()()

    def edit(self, title: str, edit: Edit, then: Callable[[], None] = lambda: None) -> None:
        visit, last = self.examining.active, self.current
        if not (visit and visit.opened and last):
            return
        before, opened = dataclasses.replace(last.decomposition, next_id=visit.next_id), visit.opened

        def work(progress: Progress) -> Review | None:
            after = edit(before, progress)
            return None if after is before else Review.of(after, opened, visit.channel, last)

        def take(review: Review | None) -> None:
            if review:
                visit.history.push(review.findings)
                visit.kept = True
                self._show(review)
            then()

        def fail(error: Exception) -> None:
            self._waiting.clear()
            self._desk.fail(error)

        self._desk.tell(None)
        self._desk.jobs.start("edit", title, work, take, fail)

    def travel(self, steps: int) -> None:
        """Undo with -1, and redo with 1."""
        visit, last = self.examining.active, self.current
        if not (visit and (opened := visit.opened) and (findings := visit.history.peek(steps))):
            return

        def take(review: Review) -> None:
            visit.history.move(steps)
            self._show(review)

        self._desk.jobs.start("edit", "Going back", lambda _: Review.of(findings, opened, visit.channel, last), take)

    def try_again(self) -> None:
        self.problem = self._considered = None
        self._segmenting.run_again()

    def _show(self, review: Review) -> None:
        before, self.current = self.current, review
        self.on_show(before, review)

    def _fail(self, error: Exception) -> None:
        self._waiting.clear()
        self.problem = self._desk.as_problem(error)

    def _load(self, visit: Visit) -> None:
        link, findings, known, channel = visit.link, visit.history.current, visit.opened, visit.channel

        def work(_: Progress) -> tuple[Opened, Review]:
            opened = known or Opened.of(
                dataclasses.replace(read_link(link), simulated=findings.simulated), path=link.path
            )
            return opened, Review.of(findings, opened, channel, None)

        def take(result: tuple[Opened, Review]) -> None:
            if not known:
                visit.opened = result[0]
                self.visit(visit)
            self._show(result[1])

        self._desk.jobs.start("units", f"Opening {link.name}", work, take, self._fail)

    def _sort(self, segmentation: Segmentation, visit: Visit | None) -> None:
        """After edits, the new result goes on top of them, so that undo brings them back."""
        if not (opened := self._segmenting.opened):
            return
        self.problem = None
        channel, truth, settings = self._segmenting.channel, self._segmenting.truth, segmentation.settings
        first_id = visit.next_id if visit and visit.kept else 1

        def work(progress: Progress) -> tuple[Link, Review]:
            peaks = segmentation.detections[settings.detector].peaks
            found = decompose(segmentation.signal, peaks, settings, progress, first_id)
            if truth:  # The first score imports much, and would stall the window if it did so while that draws.
                score_units({}, truth)
            return link_to(opened.recording, channel, opened.path), Review.of(found, opened, channel, None)

        def take(result: tuple[Link, Review]) -> None:
            link, review = result
            if visit and visit.kept:
                visit.history.push(review.findings)
                visit.sorted_with = settings
                self._desk.tell("The units were sorted anew with the changed settings. Undo brings back your edits.")
            else:
                self.examining.add(link, review.findings, opened, channel)
            self.current = None
            self._show(review)

        self._desk.jobs.drop("edit")
        self._desk.jobs.start("units", "Finding motor units", work, take, self._fail)

    def _score(self) -> None:
        def take(score: UnitScore) -> None:
            self.score = score

        review, truth = self.current, self._segmenting.truth
        self._scored, self.score = (review, truth and id(truth)), None
        if review and truth:
            firings_s = review.findings.firings_s
            self._desk.jobs.start("unit scores", "Scoring", lambda _: score_units(firings_s, truth), take)
