"""The needle classifier in use: training it, testing it, and its answers on many subjects."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from emgstudio.app.common.state.ui import Reading, UiState
from emgstudio.files.native.emgmodel import built_in_classifier, load_classifier, save_model
from emgstudio.files.tables.answers import save_answers
from emgstudio.needle.classification.answer import Answer
from emgstudio.needle.classification.classifiers import CLASSIFIERS
from emgstudio.needle.classification.cohort import Cohort
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.needle.classification.training import evaluate_classifier, train_classifier
from emgstudio.needle.classification.validation import Validation
from emgstudio.progress import Progress
from emgstudio.workflows.needle_cohorts import read_cohort

BUILT_IN = "Built in"

_READING = 0.9


@dataclass(frozen=True)
class Batch:
    answers: tuple[Answer, ...] = ()
    validation: Validation | None = None
    """A test of the model on these subjects, where they have labels."""
    warnings: tuple[str, ...] = ()


class ClassifierState:
    def __init__(self, ui: UiState) -> None:
        self._ui = ui
        self.model: NeedleModel | None = None
        self.name = ""
        self.kind = CLASSIFIERS.default
        self.batch = Batch()
        self._asked = False

    def catch_up(self) -> None:
        if not self._asked:
            self.use_built_in()

    def use(self, model: NeedleModel, name: str, batch: Batch | None = None) -> None:
        self._ui.jobs.drop("classifier", "cohort")
        self.model, self.name, self.batch, self._asked = model, name, batch or Batch(), True

    def use_built_in(self) -> None:
        self._load(built_in_classifier, BUILT_IN)

    def open(self, path: Path) -> None:
        self._ui.tell(None)
        self._load(lambda: load_classifier(path), path.name)

    def train(self, path: Path) -> None:
        kind = self.kind

        def work(cohort: Cohort, progress: Progress) -> tuple[NeedleModel, Batch]:
            model = train_classifier(cohort, kind, progress=progress.part(0, 0.5))
            held_out = (
                evaluate_classifier(cohort, kind, progress=progress.part(0.5, 1)).answers if model.validations else ()
            )
            return model, Batch(held_out, warnings=model.warnings)

        self._on_cohort(path, work, "Trained here, not saved")

    def classify(self, path: Path) -> None:
        """Subjects with a label that the model knows also test it."""
        known = self.model

        def work(cohort: Cohort, _: Progress) -> tuple[NeedleModel, Batch]:
            model = known or built_in_classifier()
            answers = tuple(model.classify(cohort))
            pairs = zip(cohort.subjects, answers, strict=True)
            if any(answer.truth in model.labels and not model.basis.has_seen(subject) for subject, answer in pairs):
                tested = model.test(cohort)
                return model, Batch(answers, tested.validation, tested.warnings)
            return model, Batch(answers, warnings=cohort.warnings)

        self._on_cohort(path, work, self.name or BUILT_IN)

    def save(self, path: Path) -> None:
        def rename() -> None:
            if self.model is model:
                self.name = path.name

        if model := self.model:
            self._ui.save(path, lambda _: save_model(model, path, overwrite=True), rename)

    def export_answers(self, path: Path) -> None:
        answers = self.batch.answers
        self._ui.save(path, lambda _: save_answers(answers, path, overwrite=True))

    def _load(self, load: Callable[[], NeedleModel], name: str) -> None:
        self._asked = True
        self._ui.jobs.start(
            "classifier", "Opening the classifier", lambda _: load(), lambda model: self.use(model, name)
        )

    def _on_cohort(self, path: Path, use: Callable[[Cohort, Progress], tuple[NeedleModel, Batch]], name: str) -> None:
        def work(progress: Progress, reading: Reading) -> tuple[NeedleModel, Batch]:
            step = progress.part(0, _READING)
            cohort = read_cohort(path, scheduler=self._ui.scheduler, progress=step, **reading)
            return use(cohort, progress.part(_READING, 1))

        self._ui.jobs.drop("classifier")
        self._asked = True
        self._ui.read("cohort", f"Opening {path.name}", work, lambda result: self.use(result[0], name, result[1]))
