"""The actions of Report."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from emgstudio.app.common import dialogs
from emgstudio.app.common.action import LINE, PATTERNS, Action, choosers
from emgstudio.app.shell.state.workspace import Workspace
from emgstudio.needle.examination.limits import Limits, example_limits
from emgstudio.reports.needle.pdf_report import save_report

_CSV = "Tables (*.csv *.tsv *.txt);;All files (*)"
_SUBJECTS = f"Manifests, studies and recordings ({PATTERNS} *.emgstudy);;All files (*)"
_CONTROLS = "Studies and manifests (*.emgstudy *.csv *.tsv *.txt);;All files (*)"
_MODELS = "Classifiers (*.emgmodel)"


def declare_report(window: QMainWindow, space: Workspace) -> dict[str, list[Action]]:
    reporting, classifying, examining = space.reporting, space.classifying, space.examining
    opening, saving = choosers(window)

    def for_classifier(kinds: str, then: Callable[[Path], None]) -> Callable[[], None]:
        def show_and_open(path: Path) -> None:
            reporting.show("classifier")
            then(path)

        return opening(kinds, show_and_open)

    def write(path: Path) -> None:
        space.reviewing.in_turn(lambda: reporting.save(path, save_report))

    def has_limits() -> object:
        return examining.cover.limits.rows

    # fmt: off
    return {
        "Re&port": [
            Action("report demo", "Try the report demo", "Make the report of a simulated patient",
                   partial(reporting.run_demo, space.unless_edits_are_lost)),
            LINE,
            Action("save report", "Save report…", "Write the report as a PDF",
                   saving("PDF (*.pdf)", write), lambda: examining.visits, "Ctrl+P"),
            LINE,
            Action("import limits", "Import limits…", "Take reference limits from a CSV table",
                   opening(_CSV, reporting.import_limits)),
            Action("build limits", "Build limits from controls…", "Choose the controls' studies, or a manifest",
                   partial(dialogs.choose_files, window, _CONTROLS, reporting.build_limits)),
            Action("example limits", "Use example limits", "Published values from another method, which judge no one",
                   lambda: reporting.use_limits(example_limits())),
            Action("export limits", "Export limits…", "Save the reference limits as a CSV table",
                   saving("Tables (*.csv)", reporting.export_limits), has_limits),
            Action("clear limits", "Remove limits", "Compare with no reference limits",
                   lambda: reporting.use_limits(Limits()), has_limits),
            LINE,
            Action("show classifier", "Show the classifier", "See how it was validated, or train your own",
                   partial(reporting.show, "classifier")),
            Action("train classifier", "Train a classifier…", "Train and cross-validate on a labelled manifest",
                   for_classifier(_SUBJECTS, classifying.train)),
            Action("classify subjects", "Classify subjects…", "Classify a manifest; any labels make it a test",
                   for_classifier(_SUBJECTS, classifying.classify)),
            Action("classify again", "Classify this study again", "After a cancel, or when a recording is back",
                   reporting.classify_again, lambda: any(each.problem for each in reporting.classified)),
            Action("export answers", "Export answers…", "Save a row for each classified subject",
                   saving("Tables (*.csv)", classifying.export_answers), lambda: classifying.batch.answers),
            LINE,
            Action("open classifier", "Open classifier…", "Use a saved needle classifier",
                   for_classifier(_MODELS, classifying.open)),
            Action("save classifier", "Save classifier…", "Save the classifier with its validation",
                   saving(_MODELS, classifying.save), lambda: classifying.model),
            Action("built-in classifier", "Use the built-in classifier", "Trained on public biceps and deltoid records",
                   classifying.use_built_in),
        ],
    }
    # fmt: on
