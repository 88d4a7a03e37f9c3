"""The examination: its sites, and saving, opening and recovering it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emgstudio.app.common.state.recordings import Opened
from emgstudio.app.common.state.ui import Confirmation, UiState
from emgstudio.app.review.state.autosave import Autosave
from emgstudio.app.review.state.history import History
from emgstudio.files.native.emgstudy import load_study, save_study
from emgstudio.needle.editing.findings import Findings
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE, muscle_name
from emgstudio.needle.examination.study import RecordingLink, Site, Study
from emgstudio.needle.settings import NeedleSettings
from emgstudio.reports.wording import counted
from emgstudio.workflows.sites import relink


@dataclass(eq=False)
class OpenSite:
    """A site while the window is open."""

    muscle: str
    link: RecordingLink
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


class ExaminationState:
    def __init__(self, ui: UiState, on_replace: Callable[[], None]) -> None:
        """`on_replace` is called when the active site is gone, or the whole examination is another."""
        self._ui, self._on_replace = ui, on_replace
        self.autosave = Autosave()
        self.open_sites: list[OpenSite] = []
        self.active: OpenSite | None = None
        self.path: Path | None = None
        self.cover = Study()
        """The study without its sites: details, conclusion and limits."""
        self.generation = object()
        """Another object for each study."""
        self._saved: object = ()
        self._drafted: object = ()

    @property
    def study(self) -> Study:
        return self.cover.with_sites(
            Site(open_site.muscle, open_site.link, open_site.history.current) for open_site in self.open_sites
        )

    @property
    def unsaved(self) -> bool:
        return self._state() != self._saved

    def add(self, link: RecordingLink, findings: Findings, opened: Opened, channel: int) -> None:
        muscle = self.open_sites[-1].muscle if self.open_sites else UNNAMED_MUSCLE
        self.active = OpenSite(muscle, link, History(findings), findings.settings, opened=opened, channel=channel)
        self.open_sites = [*(open_site for open_site in self.open_sites if open_site.kept), self.active]
        if len(self.open_sites) > 1:
            self._ui.tell(
                f"This is site {len(self.open_sites)}, in {muscle}. For another patient, choose File, New study."
            )

    def keep_active(self) -> None:
        if self.active:
            self.active.kept = True
            self._ui.changed()

    def name_muscle(self, typed: str) -> None:
        if self.active and muscle_name(typed) != self.active.muscle:
            self.active.muscle = muscle_name(typed)
            self.keep_active()

    def annotate(self, **changes: Any) -> None:
        """As `Study.annotate`. A site that has a patient's details with it no longer gives way to the next."""
        before, self.cover = self.cover, self.cover.annotate(**changes)
        if (before.details, before.conclusion) != (self.cover.details, self.cover.conclusion):
            for open_site in self.open_sites:
                open_site.kept = True
        self._ui.changed()

    def remove_active(self) -> None:
        def remove() -> None:
            self.open_sites = [each for each in self.open_sites if each is not open_site]
            self._show(self.open_sites[-1] if self.open_sites else None)

        if open_site := self.active:
            text = f"Remove {open_site.link.name} from the study, with its edits? This cannot be undone."
            self._ui.ask(Confirmation(text, {"Remove site": remove}))

    def relink_active(self, path: Path) -> None:
        def take(study: Study) -> None:
            for open_site, site in zip(open_sites, study.sites, strict=True):
                open_site.link = site.link
            self._show(self.active)

        if self.active:
            open_sites, study, number = list(self.open_sites), self.study, self.open_sites.index(self.active) + 1
            self._ui.tell(None)
            self._ui.jobs.start("relink", f"Checking {path.name}", lambda _: relink(study, number, path), take)

    def clear(self) -> None:
        """The limits are the lab's, and stay for the next patient."""
        self.take(Study(limits=self.cover.limits), None)

    def open(self, path: Path, guard: Callable[[Callable[[], None]], None]) -> None:
        """A study that cannot be read replaces nothing. `guard` first makes sure that nothing unsaved is lost."""

        def offer(study: Study) -> None:
            self._ui.note_recent(path)
            # Read again, as the guard may have saved over this very file.
            guard(lambda: self._load(path) if path == self.path else self.take(study, path))

        self._ui.tell(None)
        self._ui.jobs.start("study", f"Opening {path.name}", lambda _: load_study(path), offer)

    def save(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        for open_site in self.open_sites:
            open_site.kept = True
        study, state = self.study, self._state()
        writing = self.autosave.in_turn(lambda: save_study(study, path, overwrite=True))

        def note_saved() -> None:
            self.path, self._saved = path, state
            self.catch_up()
            then()

        self._ui.save(path, lambda _: writing.result(), note_saved)

    def discard_changes(self) -> None:
        self._saved = self._state()
        self.catch_up()

    def catch_up(self) -> None:
        state = self._state() if self.unsaved else ()
        if state != self._drafted:
            self._drafted = state
            self.autosave.keep(self.study if state else None, self.path)

    def poll(self) -> None:
        for error in self.autosave.failures():
            self._ui.fail(error)

    def offer_recovery(self) -> None:
        def offer(orphan: tuple[str, Study, Path | None] | None) -> None:
            if not orphan or self.unsaved:
                return
            name, study, origin = orphan

            def recover() -> None:
                self.autosave.take_over(name)
                self.take(study, origin, saved=False)

            what = f"{origin.name if origin else 'a study'} with {counted(len(study.sites), 'site')}"
            choices = {"Recover": recover, "Discard edits": lambda: self.autosave.discard(name)}
            self._ui.ask(Confirmation(f"EMG Studio ended with unsaved edits to {what}. Recover them?", choices))

        search = self.autosave.in_turn(self.autosave.find_orphan)
        self._ui.jobs.start("recovery", "Looking for unsaved work", lambda _: search.result(), offer)

    def _load(self, path: Path) -> None:
        self._ui.jobs.start(
            "study", f"Opening {path.name}", lambda _: load_study(path), lambda study: self.take(study, path)
        )

    def take(self, study: Study, path: Path | None, saved: bool = True) -> None:
        self.open_sites = [
            OpenSite(site.muscle, site.link, History(site.findings), site.findings.settings, kept=True)
            for site in study.sites
        ]
        self.cover, self.generation = study.with_sites(()), object()
        self.path, self._saved = path, self._state() if saved else None
        if self.open_sites and self._ui.panel != "report":
            self._ui.show_panel("review")
        self._show(self.open_sites[0] if self.open_sites else None)

    def _show(self, open_site: OpenSite | None) -> None:
        self.active = open_site
        self._on_replace()
        self._ui.changed()

    def _state(self) -> tuple[object, ...]:
        sites = tuple(
            (open_site.muscle, open_site.link, open_site.history.current)
            for open_site in self.open_sites
            if open_site.kept
        )
        return (*sites, self.cover) if sites else ()
