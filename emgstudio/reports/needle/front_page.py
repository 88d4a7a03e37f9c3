"""Page 1 of a report: the patient, the findings table, the conclusion and the line to sign."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPen

from emgstudio.needle.examination.findings_table import Row
from emgstudio.needle.examination.patient import DETAIL_TITLES
from emgstudio.needle.examination.study import Muscle
from emgstudio.reports.needle.examination import Examination
from emgstudio.reports.needle.findings_words import (
    SHORT_TITLES,
    TABLE_KEY,
    WEAK_RECRUITMENT,
    grade_text,
    innervation,
    value_text,
)
from emgstudio.reports.needle.muscle_words import beyond_the_table, context_reasons, limits_with_caveats
from emgstudio.reports.needle.results import MuscleResults
from emgstudio.reports.pdf.flow import SMALL, WARNING, Cell, Flow
from emgstudio.reports.pdf.text import INK, Style, put

TITLE = "Needle EMG report"

_MOST_ROOMY_ROWS = 12
_ROOMY_SHARES = (110, 48, 19, 20, 20, 68, 46, 46, 50, 48, 20)
_DENSE_SHARES = (96, 82, 41, 15, 16, 16, 57, 36, 36, 42, 41, 17)
_SIGNATURE_HEIGHT = 46.0


def add_front_page(flow: Flow, examination: Examination, rows: Sequence[Row], results: Sequence[MuscleResults]) -> None:
    _add_details(flow, examination)
    flow.heading("Findings", 1)
    _add_table(flow, rows, results)
    limits = [limit for each in results if each.muscle.sites for limit in each.limits]
    by_ratio = any(row.cells["recruitment"].by == "measures" and not row.is_abnormal("recruitment") for row in rows)
    key = [TABLE_KEY, WEAK_RECRUITMENT if by_ratio else "", limits_with_caveats(limits) if limits else ""]
    flow.paragraph(" ".join(filter(None, key)), SMALL)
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


def _add_table(flow: Flow, rows: Sequence[Row], results: Sequence[MuscleResults]) -> None:
    """A long one gets a single line for each muscle, and leaves the figures to the muscles' pages."""
    is_dense = len(rows) > _MOST_ROOMY_ROWS
    size = 6.2 if is_dense else 7.4
    plain, abnormal, aside = Style(size), Style(size, bold=True), Style(0.86 * size, INK.muted)

    def cells(row: Row, muscle: Muscle) -> list[Cell]:
        name, nerve = (row.muscle, plain), (innervation(row), aside)
        cells: list[Cell] = [[name], [nerve]] if is_dense else [[name, nerve]]
        for column, cell in row.cells.items():
            grade = grade_text(column, cell), abnormal if row.is_abnormal(column) else plain if cell.grade else aside
            value = "" if is_dense else value_text(column, cell)
            cells.append([grade, (value, aside)] if value else [grade])
        return [*cells, [(str(len(muscle.accepted)) if muscle.sites else "–", aside)]]

    names = ["Muscle", "Nerve, roots"] if is_dense else ["Muscle\nNerve, roots"]
    flow.grid(
        [[(title, aside)] for title in (*names, *SHORT_TITLES.values(), "Units")],
        [cells(row, each.muscle) for row, each in zip(rows, results, strict=True)],
        _DENSE_SHARES if is_dense else _ROOMY_SHARES,
    )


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
