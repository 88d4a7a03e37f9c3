"""Page 1 of a report: the patient, the findings table, the conclusion and the line to sign."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPen

from emgstudio.needle.examination.findings_table import Row
from emgstudio.needle.examination.patient import DETAIL_TITLES
from emgstudio.reports.needle.examination import Examination
from emgstudio.reports.needle.findings_words import SHORT_TITLES, TABLE_KEY, grade_text, innervation, value_text
from emgstudio.reports.needle.muscle_words import beyond_the_table, context_reasons, limits_with_caveats
from emgstudio.reports.needle.results import MuscleResults
from emgstudio.reports.pdf.flow import SMALL, WARNING, Cell, Flow
from emgstudio.reports.pdf.text import INK, Style, put

TITLE = "Needle EMG report"

_GRADE, _ABNORMAL, _ASIDE = Style(7.4), Style(7.4, bold=True), Style(6.4, INK.muted)
_SHARES = (118, 46, 22, 22, 22, 58, 47, 47, 47, 47, 22)
_SIGNATURE_HEIGHT = 46.0


def add_front_page(flow: Flow, examination: Examination, rows: Sequence[Row], results: Sequence[MuscleResults]) -> None:
    _add_details(flow, examination)
    flow.heading("Findings", 1)
    titles = [[(title, _ASIDE)] for title in ("Muscle\nNerve, roots", *SHORT_TITLES.values(), "Units")]
    flow.grid(titles, [_cells(row, each) for row, each in zip(rows, results, strict=True)], _SHARES)
    limits = [limit for each in results if each.muscle.sites for limit in each.limits]
    flow.paragraph(f"{TABLE_KEY} {limits_with_caveats(limits) if limits else ''}", SMALL)
    for each in results:
        if further := beyond_the_table(each.comparisons, each.cloud):
            flow.paragraph(f"{each.muscle.name}: {' '.join(further)}")
    cautions = [
        *(
            f"{each.muscle.name}: the MUAPs are not graded. {why}"
            for each in results
            for why in context_reasons(each.comparisons)
        ),
        *(each.older_rule for each in results),
        *(warning for row in rows for warning in row.warnings),
    ]
    flow.bullets(list(filter(None, cautions)), Style(SMALL.size, INK.warning))
    _add_conclusion(flow, examination)


def _add_details(flow: Flow, examination: Examination) -> None:
    study, pairs = examination.study, []
    for name, title in DETAIL_TITLES.items():
        value = getattr(study.details, name)
        if name != "reason" and (value or not examination.anonymous):
            pairs.append((title, value or "–"))
        if name == "sex" and examination.age:
            pairs.append(("Age", examination.age))
    flow.heading(TITLE, 0)
    flow.gap(4)
    flow.pairs(pairs, columns=2)
    if study.details.reason:
        flow.pairs([("Reason", study.details.reason)])
    if study.simulated:
        flow.gap(3)
        flow.paragraph("Simulated: this report says nothing about a real person.", WARNING)


def _cells(row: Row, results: MuscleResults) -> list[Cell]:
    cells: list[Cell] = [[(row.muscle, _GRADE), (innervation(row), _ASIDE)]]
    for column, cell in row.cells.items():
        style = _ABNORMAL if row.is_abnormal(column) else _GRADE if cell.grade else _ASIDE
        value = value_text(column, cell)
        cells.append([(grade_text(column, cell), style), *([(value, _ASIDE)] if value else [])])
    return [*cells, [(str(len(results.muscle.accepted)) if results.muscle.sites else "–", _ASIDE)]]


def _add_conclusion(flow: Flow, examination: Examination) -> None:
    study, width = examination.study, flow.width

    def draw_signature(painter: QPainter) -> None:
        for title, left, right in (("Signature", 0.0, 0.6 * width), ("Date", 0.68 * width, width)):
            painter.setPen(QPen(QColor(INK.text), 0.5))
            painter.drawLine(QLineF(left, _SIGNATURE_HEIGHT - 12, right, _SIGNATURE_HEIGHT - 12))
            put(painter, title, SMALL, left, _SIGNATURE_HEIGHT - 10)

    flow.heading("Clinician's conclusion", 1)
    if examination.anonymous:
        flow.paragraph("This copy leaves out the conclusion and all other free text, which could name someone.", SMALL)
        return
    flow.paragraph(study.conclusion.strip() or "None was written.")
    flow.hold()
    flow.figure(_SIGNATURE_HEIGHT, draw_signature)
    if study.details.examiner:
        flow.caption(study.details.examiner)
