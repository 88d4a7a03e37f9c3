"""The report: the reference limits, the classifier's answer on each muscle, and the pages."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal

from emgstudio.app.common.state.ui import Reading, UiState, explain
from emgstudio.app.report.state.classifier import ClassifierState
from emgstudio.app.report.state.findings import FindingsState
from emgstudio.app.review.state.examination import ExaminationState
from emgstudio.files.access import make_folder, state_folder
from emgstudio.files.tables.limits import built_in_limits, load_limits, save_limits
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.needle.examination.grading import AT_REST
from emgstudio.needle.examination.limits import Limits
from emgstudio.needle.examination.study import Study
from emgstudio.progress import Progress
from emgstudio.reports.needle.examination import PAPERS, Classified, Examination, classify_muscles
from emgstudio.reports.wording import counted
from emgstudio.simulation.needle import simulate_needle
from emgstudio.workflows.controls import limits_from_files
from emgstudio.workflows.sites import accept_counted, analyse_site

Tab = Literal["findings", "muscle", "comparison", "pages", "classifier"]

_DEMO_SITES, _DEMO_MUSCLE = 4, "Right biceps brachii"
_LAB_LIMITS = "limits.csv"


class ReportState:
    def __init__(self, ui: UiState, examination: ExaminationState) -> None:
        self.ui, self.examination, self.classifier = ui, examination, ClassifierState(ui)
        self.findings = FindingsState(ui, examination)
        self.tab: Tab = "findings"
        self.paper = PAPERS[0]
        self.de_identify = False
        self.with_classifier = True
        self.classified: Sequence[Classified] = ()
        """For each muscle. Empty while the classifier is at work."""
        self.pages: Sequence[Any] = ()
        """As the view drew them."""
        self._judged: object = None
        self._drawn: object = None

    @property
    def model(self) -> NeedleModel | None:
        return self.classifier.model if self.with_classifier else None

    def change(self, **values: Any) -> None:
        vars(self).update(values)
        self.ui.changed()

    def show(self, tab: Tab) -> None:
        self.tab = tab
        self.ui.show_panel("report")

    def catch_up(self) -> None:
        self.findings.catch_up(with_comparisons=self.tab == "comparison")
        study, model = self.examination.study, self.model
        if (wanted := (model, self._sites(study), self.examination.generation)) == self._judged:
            return

        def take(classified: Sequence[Classified]) -> None:
            self.classified = classified

        def fail(error: Exception) -> None:
            take([Classified(None, explain(error))] * len(study.muscles))

        self._judged, self.classified, self.pages = wanted, (), ()
        self.ui.jobs.drop("answers", "pages")
        self._drawn = None
        if model and study.sites:
            self.ui.jobs.start("answers", "Classifying", lambda step: classify_muscles(study, model, step), take, fail)

    def classify_again(self) -> None:
        self._judged = None
        self.ui.changed()

    def draw_pages(self, draw: Callable[[Examination, str, Progress], Sequence[Any]]) -> None:
        """While the user types, one drawing runs to its end before the next begins."""
        study, classified, paper = self.examination.study, self.classified, self.paper
        model, de_identify = self.model if classified else None, self.de_identify
        wanted = (self.examination.cover, classified, paper, de_identify)
        if wanted == self._drawn or "pages" in self.ui.jobs.running or not study.examined:
            return

        def work(progress: Progress) -> Sequence[Any]:
            whole = Examination.of(study, model, classified)
            return draw(whole.de_identified() if de_identify else whole, paper, progress)

        self._drawn = wanted
        self.ui.jobs.start("pages", "Drawing the report", work, lambda pages: self.change(pages=pages))

    def save(self, path: Path, write: Callable[..., list[str]]) -> None:
        """`write` is `save_report`, which needs Qt."""
        study = self.examination.study
        choices = {"model": self.model, "paper": self.paper, "de_identify": self.de_identify, "overwrite": True}
        self.ui.save(path, lambda progress: write(study, path, progress=progress, **choices)[:3])

    def import_limits(self, path: Path) -> None:
        self.ui.jobs.start("limits", f"Opening {path.name}", lambda _: load_limits(path), self.use_limits)

    def build_limits(self, paths: Sequence[Path]) -> None:
        def work(progress: Progress, reading: Reading) -> Limits:
            return limits_from_files(paths, progress=progress, **reading)

        self.ui.read("limits", "Building limits", work, self.use_limits)

    def recall_limits(self) -> None:
        """A lab that has none of its own starts with the built-in ones."""

        def take(limits: Limits) -> None:
            examination = self.examination
            examination.lab_limits = limits
            if not (examination.path or examination.cover.limits.rows):
                examination.annotate(limits=limits)

        path = state_folder() / _LAB_LIMITS
        self.ui.jobs.start(
            "lab limits",
            "Reading the limits",
            lambda _: load_limits(path) if path.exists() else built_in_limits(),
            take,
        )

    def use_built_in_limits(self) -> None:
        self.ui.jobs.start("limits", "Reading the limits", lambda _: built_in_limits(), self._take_limits)

    def use_limits(self, limits: Limits) -> None:
        """They are kept for the next start too, unless they are only examples."""

        def keep() -> None:
            make_folder(folder := state_folder())
            if not limits.rows:
                (folder / _LAB_LIMITS).unlink(missing_ok=True)
            elif not all(row.example for row in limits.rows):
                save_limits(limits, folder / _LAB_LIMITS, overwrite=True)

        keeping = self.examination.autosave.in_turn(keep)
        self.ui.jobs.start("lab limits", "Keeping the limits", lambda _: keeping.result(), lambda _: None)
        self._take_limits(limits)

    def _take_limits(self, limits: Limits) -> None:
        self.examination.lab_limits = limits
        self.examination.annotate(limits=limits)
        muscles = counted(len({row.muscle.casefold() for row in limits.rows}), "muscle")
        self.ui.tell(" ".join([f"There are limits for {muscles}.", *limits.warnings[:3]]) if limits.rows else None)

    def export_limits(self, path: Path) -> None:
        limits = self.examination.study.limits
        self.ui.save(path, lambda _: save_limits(limits, path, overwrite=True))

    def run_demo(self, guard: Callable[[Callable[[], None]], None]) -> None:
        def take(study: Study) -> None:
            self.examination.take(study, None)
            self.show("findings")

        self.ui.jobs.start("study", "Simulating a patient", _simulated_study, lambda study: guard(lambda: take(study)))

    @staticmethod
    def _sites(study: Study) -> list[object]:
        return [(site.muscle, site.link, site.findings) for site in study.sites]


def _simulated_study(progress: Progress) -> Study:
    study = Study().annotate(name="Simulated patient", limits=built_in_limits())
    for done in range(_DEMO_SITES):
        step = progress.part(done / _DEMO_SITES, (done + 1) / _DEMO_SITES, "Simulating a patient")
        recording = simulate_needle("myopathic", duration_s=4, seed=done).recording
        study = study.add(analyse_site(recording, _DEMO_MUSCLE, progress=step))
    normal = {column: scale.normal for column, scale in AT_REST.items()}
    study = accept_counted(study).grade(_DEMO_MUSCLE, **normal | {"insertional": "increased", "fibrillations": "1+"})
    return study.grade("Right first dorsal interosseous", **normal).grade("Right deltoid")
