"""One muscle's part of a report."""

import functools
from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from emgstudio.needle.examination.comparison import compare_with_limits
from emgstudio.needle.examination.study import Muscle, Site, Study
from emgstudio.needle.measures.motor_unit import AVERAGED, MotorUnit
from emgstudio.reports.needle import classifier_words, figures
from emgstudio.reports.needle.examination import Classified
from emgstudio.reports.needle.measure_words import MEASURE_FORMS, measure
from emgstudio.reports.needle.muscle_words import (
    COMPARISON_TITLES,
    EXAMPLES_ONLY,
    comparison_cells,
    describe_muscle,
    limit_sources,
)
from emgstudio.reports.pdf.flow import SMALL, STRONG, WARNING, Flow
from emgstudio.reports.wording import mark_simulated, percent

_COLUMNS = 5
_MUAP_HEIGHT, _PLOT_HEIGHT = 78.0, 165.0

Named = Sequence[tuple[str, MotorUnit]]


def add_muscle(flow: Flow, study: Study, muscle: Muscle, classified: Classified | None) -> None:
    sites = [(number, site) for number, site in enumerate(study.sites, 1) if site in muscle.sites]
    named = [
        (f"{number}.{unit.id}", unit)
        for number, site in sites
        for unit in site.findings.units
        if unit.verdict == "accepted"
    ]
    flow.heading(mark_simulated(muscle.name, muscle.simulated), 1)
    flow.paragraph(describe_muscle(muscle, compare_with_limits(muscle, study.limits)))
    if named:
        _add_muaps(flow, named)
        _add_measures(flow, muscle, named)
        _add_limits(flow, study, muscle)
    _add_activity(flow, sites)
    if classified:
        _add_answer(flow, classified)


def _add_muaps(flow: Flow, named: Named) -> None:
    scale, width = figures.common_scale([unit for _, unit in named]), (flow.width + 6) / _COLUMNS

    def draw(some: Named, painter: QPainter) -> None:
        for place, (name, unit) in enumerate(some):
            figures.draw_muap(painter, QRectF(place * width, 0, width, _MUAP_HEIGHT), name, unit, scale)

    flow.heading("Accepted units", 2)
    for start in range(0, len(named), _COLUMNS):
        flow.figure(_MUAP_HEIGHT, functools.partial(draw, named[start : start + _COLUMNS]))
    any_moved = any(unit.remarks.markers_ms for _, unit in named)
    flow.caption(
        f"{figures.DIVISION_MS} ms and {scale[0]:g} µV per division, negative up. Units are numbered as site.unit. "
        f"Ticks mark the duration{'; a star means that they were set by hand' if any_moved else ''}."
    )


def _add_measures(flow: Flow, muscle: Muscle, named: Named) -> None:
    titles = ["Unit", *(MEASURE_FORMS[name][0].replace(" (", "\n(") for name in AVERAGED), "Firings", "Quality"]
    rows = [
        [name, *(measure(each, unit.measures[each]) for each in AVERAGED), str(len(unit.firings_s)), unit.grade]
        for name, unit in named
    ]
    means, spreads = muscle.means, muscle.spreads
    for title, values in (("Mean", means), ("SD", spreads)):
        cells = [measure(each, values[each], 1 if each in ("phases", "turns") else 0) for each in AVERAGED]
        rows.append([title, *cells, "", ""])
    flow.heading("Measures", 2)
    flow.table(titles, rows, [3.4, 5, 4.6, 4.4, 5, 4, 4, 3.6, 3.4, 3.4, 3.8, 4], totals=2)
    flow.bullets([f"Unit {name}: {unit.note}" for name, unit in named if unit.note])


def _add_limits(flow: Flow, study: Study, muscle: Muscle) -> None:
    limits, comparisons = study.limits.of(muscle.name), compare_with_limits(muscle, study.limits)
    area = QRectF(0, 0, 0.7 * flow.width, _PLOT_HEIGHT)
    flow.heading("Comparison with the reference limits" if limits else "Duration against amplitude", 2)
    flow.figure(_PLOT_HEIGHT, lambda painter: figures.draw_limits(painter, area, muscle, limits))
    flow.caption(figures.LIMITS_KEY if limits else "Dots: single potentials; cross: their mean.")
    if comparisons:
        flow.table(COMPARISON_TITLES, [comparison_cells(each) for each in comparisons], [7, 3.6, 6, 4, 5, 6.5, 6, 6.5])
        flow.paragraph(limit_sources(limits), SMALL)
    if any(limit.example for limit in limits):
        flow.paragraph(EXAMPLES_ONLY, WARNING)


def _add_activity(flow: Flow, sites: Sequence[tuple[int, Site]]) -> None:
    area, rows = QRectF(0, 0, 0.7 * flow.width, 0.75 * _PLOT_HEIGHT), []
    for number, site in sites:
        findings, activity = site.findings, site.findings.activity
        accepted = sum(unit.verdict == "accepted" for unit in findings.units)
        per_turn = measure("amplitude_uv", activity.amplitude_per_turn_uv)
        counts = f"{accepted} of {len(findings.units)}", percent(findings.explained, 0)
        rows.append([f"{number}. {site.link.name}", f"{activity.turns_per_s:.0f}", per_turn, *counts])
    flow.heading("Turns and amplitude", 2)
    flow.figure(area.height(), lambda painter: figures.draw_activity(painter, area, sites))
    flow.caption("A point for each site. A turn is a reversal of 100 µV or more.")
    flow.table(["Site", "Turns per second", "µV per turn", "Units accepted", "Signal explained"], rows, [9, 4, 3, 4, 4])
    flow.bullets([f"Site {number}: {warning}" for number, site in sites for warning in site.findings.warnings], WARNING)


def _add_answer(flow: Flow, classified: Classified) -> None:
    flow.heading("Classifier: decision support, not a diagnosis", 2)
    if not (answer := classified.answer):
        flow.paragraph(f"Not classified. {classified.problem}", WARNING)
        return
    flow.paragraph(f"{classifier_words.outcome(answer)}. Scores: {classifier_words.scores(answer)}.", STRONG)
    flow.bullets(answer.warnings, WARNING)
    flow.bullets([classifier_words.finding(each, answer) for each in answer.findings])
    flow.paragraph(" ".join([*answer.notes, classifier_words.OWN_BAND]), SMALL)
