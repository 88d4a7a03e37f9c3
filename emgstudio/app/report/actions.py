"""The actions of Report."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from emgstudio.app.common import dialogs
from emgstudio.app.common.actions import CSV, LINE, PATTERNS, Action, Menus, choosers
from emgstudio.app.report.state.report import ReportState
from emgstudio.app.review.state.review import ReviewState
from emgstudio.needle.examination.limits import Limits, example_limits
from emgstudio.reports.needle.pdf_report import save_report

_LIMITS = "Tables (*.csv *.tsv *.txt);;All files (*)"
_SUBJECTS = f"Manifests, studies and recordings ({PATTERNS} *.emgstudy);;All files (*)"
_CONTROLS = "Studies and manifests (*.emgstudy *.csv *.tsv *.txt);;All files (*)"
_MODELS = "Classifiers (*.emgmodel)"


def report_menus(window: QMainWindow, report: ReportState, review: ReviewState) -> Menus:
    classifier, examination = report.classifier, report.examination
    opening, saving = choosers(window)

    def for_classifier(kinds: str, then: Callable[[Path], None]) -> Callable[[], None]:
        def show_and_open(path: Path) -> None:
            report.show("classifier")
            then(path)

        return opening(kinds, show_and_open)

    def write(path: Path) -> None:
        review.active_site.in_turn(lambda: report.save(path, save_report))

    def has_limits() -> object:
        return examination.cover.limits.rows

    # fmt: off
    return {
        "Re&port": [
            Action("report demo", "Try the report demo", "Make the report of a simulated patient",
                   partial(report.run_demo, review.unless_edits_are_lost)),
            LINE,
            Action("save report", "Save report…", "Write the report as a PDF",
                   saving("PDF (*.pdf)", write), lambda: examination.open_sites, "Ctrl+P"),
            LINE,
            Action("import limits", "Import limits…", "Take reference limits from a CSV table",
                   opening(_LIMITS, report.import_limits)),
            Action("build limits", "Build limits from controls…", "Choose the controls' studies, or a manifest",
                   partial(dialogs.choose_files, window, _CONTROLS, report.build_limits)),
            Action("example limits", "Use example limits", "Published values from another method, which judge no one",
                   lambda: report.use_limits(example_limits())),
            Action("export limits", "Export limits…", "Save the reference limits as a CSV table",
                   saving(CSV, report.export_limits), has_limits),
            Action("clear limits", "Remove limits", "Compare with no reference limits",
                   lambda: report.use_limits(Limits()), has_limits),
            LINE,
            Action("show classifier", "Show the classifier", "See how it was validated, or train your own",
                   partial(report.show, "classifier")),
            Action("train classifier", "Train a classifier…", "Train and cross-validate on a labelled manifest",
                   for_classifier(_SUBJECTS, classifier.train)),
            Action("classify subjects", "Classify subjects…", "Classify a manifest; any labels make it a test",
                   for_classifier(_SUBJECTS, classifier.classify)),
            Action("classify again", "Classify this study again", "After a cancel, or when a recording is back",
                   report.classify_again, lambda: any(each.problem for each in report.classified)),
            Action("export answers", "Export answers…", "Save a row for each classified subject",
                   saving(CSV, classifier.export_answers), lambda: classifier.batch.answers),
            LINE,
            Action("open classifier", "Open classifier…", "Use a saved needle classifier",
                   for_classifier(_MODELS, classifier.open)),
            Action("save classifier", "Save classifier…", "Save the classifier with its validation",
                   saving(_MODELS, classifier.save), lambda: classifier.model),
            Action("built-in classifier", "Use the built-in classifier", "Trained on public biceps and deltoid records",
                   classifier.use_built_in),
        ],
    }
    # fmt: on
