"""The report of a needle examination."""

from pathlib import Path

import emgstudio
from emgstudio.errors import InputError
from emgstudio.files.access import PathLike, check_writable, write_atomically
from emgstudio.needle.classification.model import DISCLAIMER, NeedleModel
from emgstudio.needle.examination.patient import DETAIL_TITLES
from emgstudio.needle.examination.study import Site, Study
from emgstudio.progress import Progress
from emgstudio.reports.needle import classifier_words
from emgstudio.reports.needle.examination import Examination, classify_muscles
from emgstudio.reports.needle.measure_words import settings_words
from emgstudio.reports.needle.muscle_section import add_muscle
from emgstudio.reports.pdf.flow import SMALL, WARNING, Flow
from emgstudio.reports.pdf.pages import Margins, Pages, qt_running
from emgstudio.reports.wording import counted

_TITLE = "Needle EMG report"


def save_report(
    study: Study,
    path: PathLike,
    *,
    model: NeedleModel | None = None,
    paper: str = "A4",
    de_identify: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> list[str]:
    """Write the PDF report of a needle examination. Without a Qt application, call it on the main thread.

    Parameters
    ----------
    study
        The examination, with at least one site.
    path
        The new file.
    model
        A classifier, whose answer on each muscle is then printed.
    paper
        ``"A4"`` or ``"Letter"``.
    de_identify
        Whether to leave out names, dates, file names and all free text.
    overwrite
        Whether a file that exists may be replaced.
    progress
        Follows the work, and can cancel it.

    Returns
    -------
    list of str
        Warnings about the report.

    Examples
    --------
    >>> import emgstudio
    >>> site = emgstudio.analyse_site(emgstudio.simulate_needle(duration_s=2).recording, "Biceps")
    >>> emgstudio.save_report(emgstudio.Study().add(site), "visit.pdf")
    ['Biceps has no accepted units. Accept some in the review.']
    """
    path, progress = Path(path), progress or Progress()
    check_writable(path, overwrite)
    if not study.sites:
        raise InputError("The study has no sites, so there is nothing to report. Add a recording to it.")
    classified = classify_muscles(study, model, progress.part(0, 0.8)) if model else []
    examination = Examination.of(study, model, classified)
    with qt_running():
        content, warnings = _printed(
            examination.de_identified() if de_identify else examination, paper, progress.part(0.8, 1)
        )
    write_atomically(path, content, overwrite)
    empty = [
        f"{each.name} has no accepted units. Accept some in the review." for each in study.muscles if not each.accepted
    ]
    return [*warnings, *empty, *(f"A muscle is not classified. {each.problem}" for each in classified if each.problem)]


def _printed(examination: Examination, paper: str, progress: Progress) -> tuple[bytes, list[str]]:
    """No Qt object outlives this call, and so none outlives the application."""
    pages = lay_out(examination, paper)
    return pages.pdf(progress, dated=not examination.anonymous), pages.warnings


def lay_out(examination: Examination, paper: str) -> Pages:
    study, details = examination.study, examination.study.details
    head = ("De-identified copy", "") if examination.anonymous else (details.name, details.patient_id)
    pages = Pages(paper, Margins(_TITLE, head, DISCLAIMER))
    flow = pages.flow
    _add_details(flow, examination)
    for place, muscle in enumerate(study.muscles):
        add_muscle(flow, study, muscle, examination.classified[place] if examination.classified else None)
    if examination.model:
        _add_validation(flow, examination.model)
    _add_conclusion(flow, examination)
    _add_method(flow, study)
    return pages


def _add_details(flow: Flow, examination: Examination) -> None:
    study, pairs = examination.study, []
    for name, title in DETAIL_TITLES.items():
        value = getattr(study.details, name)
        if name != "reason" and (value or not examination.anonymous):
            pairs.append((title, value or "–"))
        if name == "sex" and examination.age:
            pairs.append(("Age", examination.age))
    flow.heading(_TITLE, 0)
    flow.gap(4)
    flow.pairs(pairs, columns=2)
    if study.details.reason:
        flow.pairs([("Reason", study.details.reason)])
    flow.pairs([("Muscles", "; ".join(f"{each.name}, {counted(len(each.sites), 'site')}" for each in study.muscles))])
    if any(muscle.simulated for muscle in study.muscles):
        flow.gap(3)
        flow.paragraph("Simulated: this report says nothing about a real person.", WARNING)


def _add_validation(flow: Flow, model: NeedleModel) -> None:
    flow.heading("How far the classifier can be trusted", 1)
    flow.paragraph(f"{classifier_words.training(model)} Its scores take each class to be as common as the others.")
    if not model.validations:
        flow.paragraph("It has not been validated.", WARNING)
    for validation in model.validations:
        flow.heading(classifier_words.validation_title(validation), 2)
        flow.table(classifier_words.RATE_TITLES, classifier_words.rate_rows(validation), [3, 2, 4, 4])
        flow.caption(f"{classifier_words.accuracy(validation)}. {classifier_words.conclusive(validation)}")


def _add_conclusion(flow: Flow, examination: Examination) -> None:
    study = examination.study
    flow.heading("Clinician's conclusion", 1)
    if examination.anonymous:
        flow.paragraph("This copy leaves out the conclusion and all other free text, which could name someone.", SMALL)
        return
    flow.paragraph(study.conclusion.strip() or "None was written.")
    flow.gap(14)
    flow.pairs([("Examiner", study.details.examiner or "–"), ("Signature", "_" * 34)], columns=2)


def _add_method(flow: Flow, study: Study) -> None:
    alike: dict[str, list[str]] = {}
    for number, site in enumerate(study.sites, 1):
        alike.setdefault(settings_words(site.findings, site.link.rate_hz), []).append(str(number))
    flow.heading("Settings and edits", 1)
    flow.pairs([("Program", f"EMG Studio {emgstudio.__version__}")])
    for words, numbers in alike.items():
        flow.pairs([(f"{'Sites' if len(numbers) > 1 else 'Site'} {', '.join(numbers)}", words)])
    flow.heading("Edited by hand", 2)
    flow.pairs([(f"Site {number}", _edits(site)) for number, site in enumerate(study.sites, 1)])


def _edits(site: Site) -> str:
    return "; ".join(site.findings.edits) + "." if site.findings.edits else "Nothing."
