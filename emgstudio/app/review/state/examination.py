"""The examination: its sites, and saving, opening and recovering it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emgstudio.app.common.state.recordings import Opened
from emgstudio.app.common.state.ui import Confirmation, Desk
from emgstudio.app.review.state.autosave import Drafts
from emgstudio.app.review.state.history import History
from emgstudio.files.native.emgstudy import load_study, save_study
from emgstudio.needle.editing.findings import Findings
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE, muscle_name
from emgstudio.needle.examination.study import Link, Site, Study
from emgstudio.needle.settings import NeedleSettings
from emgstudio.reports.wording import counted
from emgstudio.workflows.sites import relink


@dataclass(eq=False)
class Visit:
    """A site while the window is open."""

    muscle: str
    link: Link
    history: History[Findings]
    sorted_with: NeedleSettings
    """The settings of the latest analysis, which an undo does not take back."""
    kept: bool = False
    """An untouched site is only being looked at, and gives way to the next recording."""
    opened: Opened | None = None
    channel: int = 0

    @property
    def next_id(self) -> int:
        """An id that an undone edit took stays taken."""
        return self.history.highest(lambda findings: findings.next_id)


class Examining:
    def __init__(self, desk: Desk, on_replace: Callable[[], None]) -> None:
        """`on_replace` is called when the active site is gone, or the whole examination is another."""
        self._desk, self._on_replace = desk, on_replace
        self.drafts = Drafts()
        self.visits: list[Visit] = []
        self.active: Visit | None = None
        self.path: Path | None = None
        self.cover = Study()
        """The study without its sites: details, conclusion and limits."""
        self.generation = object()
        """Another object for each study."""
        self._saved: object = ()
        self._drafted: object = ()

    @property
    def study(self) -> Study:
        return self.cover.with_sites(Site(visit.muscle, visit.link, visit.history.current) for visit in self.visits)

    @property
    def unsaved(self) -> bool:
        return self._state() != self._saved

    def add(self, link: Link, findings: Findings, opened: Opened, channel: int) -> None:
        muscle = self.visits[-1].muscle if self.visits else UNNAMED_MUSCLE
        self.active = Visit(muscle, link, History(findings), findings.settings, opened=opened, channel=channel)
        self.visits = [*(visit for visit in self.visits if visit.kept), self.active]
        if len(self.visits) > 1:
            self._desk.tell(
                f"This is site {len(self.visits)}, in {muscle}. For another patient, choose File, New study."
            )

    def keep_active(self) -> None:
        if self.active:
            self.active.kept = True
            self._desk.changed()

    def name_muscle(self, typed: str) -> None:
        if self.active and muscle_name(typed) != self.active.muscle:
            self.active.muscle = muscle_name(typed)
            self.keep_active()

    def annotate(self, **changes: Any) -> None:
        """As `Study.annotate`. A site that has a patient's details with it no longer gives way to the next."""
        before, self.cover = self.cover, self.cover.annotate(**changes)
        if (before.details, before.conclusion) != (self.cover.details, self.cover.conclusion):
            for visit in self.visits:
                visit.kept = True
        self._desk.changed()

    def remove_active(self) -> None:
        def remove() -> None:
            self.visits = [each for each in self.visits if each is not visit]
            self._show(self.visits[-1] if self.visits else None)

        if visit := self.active:
            text = f"Remove {visit.link.name} from the study, with its edits? This cannot be undone."
            self._desk.ask(Confirmation(text, {"Remove site": remove}))

    def relink_active(self, path: Path) -> None:
        def take(study: Study) -> None:
            for visit, site in zip(visits, study.sites, strict=True):
                visit.link = site.link
            self._show(self.active)

        if self.active:
            visits, study, number = list(self.visits), self.study, self.visits.index(self.active) + 1
            self._desk.tell(None)
            self._desk.jobs.start("relink", f"Checking {path.name}", lambda _: relink(study, number, path), take)

    def clear(self) -> None:
        """The limits are the lab's, and stay for the next patient."""
        self.take(Study(limits=self.cover.limits), None)

    def open(self, path: Path, guard: Callable[[Callable[[], None]], None]) -> None:
        """A study that cannot be read replaces nothing. `guard` first makes sure that nothing unsaved is lost."""

        def offer(study: Study) -> None:
            self._desk.note_recent(path)
            # Read again, as the guard may have saved over this very file.
            guard(lambda: self._load(path) if path == self.path else self.take(study, path))

        self._desk.tell(None)
        self._desk.jobs.start("study", f"Opening {path.name}", lambda _: load_study(path), offer)

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        for visit in self.visits:
            visit.kept = True
        study, state = self.study, self._state()
        writing = self.drafts.in_turn(lambda: save_study(study, path, overwrite=True))

        def note_saved() -> None:
            self.path, self._saved = path, state
            self.catch_up()
            then()

        self._desk.save(path, writing.result, note_saved)

    def discard_changes(self) -> None:
        self._saved = self._state()
        self.catch_up()

    def catch_up(self) -> None:
        state = self._state() if self.unsaved else ()
        if state != self._drafted:
            self._drafted = state
            self.drafts.keep(self.study if state else None, self.path)

    def poll(self) -> None:
        for error in self.drafts.failures():
            self._desk.fail(error)

    def offer_recovery(self) -> None:
        def offer(orphan: tuple[str, Study, Path | None] | None) -> None:
            if not orphan or self.unsaved:
                return
            name, study, origin = orphan

            def recover() -> None:
                self.drafts.take_over(name)
                self.take(study, origin, saved=False)

            what = f"{origin.name if origin else 'a study'} with {counted(len(study.sites), 'site')}"
            choices = {"Recover": recover, "Discard edits": lambda: self.drafts.discard(name)}
            self._desk.ask(Confirmation(f"EMG Studio ended with unsaved edits to {what}. Recover them?", choices))

        search = self.drafts.in_turn(self.drafts.find_orphan)
        self._desk.jobs.start("recovery", "Looking for unsaved work", lambda _: search.result(), offer)

    def _load(self, path: Path) -> None:
        self._desk.jobs.start(
            "study", f"Opening {path.name}", lambda _: load_study(path), lambda study: self.take(study, path)
        )

    def take(self, study: Study, path: Path | None, saved: bool = True) -> None:
        self.visits = [
            Visit(site.muscle, site.link, History(site.findings), site.findings.settings, kept=True)
            for site in study.sites
        ]
        self.cover, self.generation = study.with_sites(()), object()
        self.path, self._saved = path, self._state() if saved else None
        if self.visits and self._desk.panel != "report":
            self._desk.show_panel("review")
        self._show(self.visits[0] if self.visits else None)

    def _show(self, visit: Visit | None) -> None:
        self.active = visit
        self._on_replace()
        self._desk.changed()

    def _state(self) -> tuple[object, ...]:
        sites = tuple((visit.muscle, visit.link, visit.history.current) for visit in self.visits if visit.kept)
        return (*sites, self.cover) if sites else ()
