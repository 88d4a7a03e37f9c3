"""A muscle against its controls. The window draws these plots with the same code."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from emgstudio.needle.examination.comparison import Comparison
from emgstudio.needle.measures.motor_unit import UNITS_WANTED
from emgstudio.reports.needle.results import MuscleResults
from emgstudio.reports.pdf.axes import Axes, Axis
from emgstudio.reports.pdf.text import INK, Ink, Style, put

LIMITS_KEY = (
    f"Dots: MUAPs; cross: their mean; rings: outliers among the first {UNITS_WANTED}. "
    "Solid box: limits of the mean; dashed: of single MUAPs."
)
RECRUITMENT_KEY = (
    "A dot for each site. The line is their mean ratio of rate to units. Shaded: its limits in the controls."
)
CLOUD_KEY = "A dot for each site, at any effort. Shaded: the controls' cloud. A turn is a reversal of 100 µV or more."

Bounds = tuple[float, float]

_OPEN: Bounds = -np.inf, np.inf


def draw_limits(painter: QPainter, area: QRectF, results: MuscleResults, ink: Ink = INK) -> None:
    points = [(unit.amplitude_uv, unit.shape.duration_ms) for unit in results.muscle.accepted]
    of = {each.limit.measure: each for each in results.comparisons}
    pair = of.get("amplitude_uv"), of.get("duration_ms")
    is_context = any(each and each.mean_rule == "context" for each in pair)
    inner, outer = [_of_the_mean(each) for each in pair], [_of_single_muaps(each) for each in pair]
    xs = [value for value in (100, 1000, *(x for x, _ in points), *inner[0], *outer[0]) if 10 < value < np.inf]
    ys = [value for value in (15, *(y for _, y in points), *inner[1], *outer[1]) if value < np.inf]
    axes = Axes(painter, area, Axis("Amplitude (µV)", min(xs), max(xs), True), Axis("Duration (ms)", 0, max(ys)), ink)
    for ((left, right), (bottom, top)), dashes in ((outer, Qt.PenStyle.DashLine), (inner, Qt.PenStyle.SolidLine)):
        if min(right, top) < np.inf:
            corners = [(left, bottom), (left, top), (right, top), (right, bottom)]
            axes.region(corners, ink.muted if is_context else ink.accent, dashes)
    (lowest, highest), (shortest, longest) = outer
    for place, (x, y) in enumerate(points):
        inside = is_context or place >= UNITS_WANTED or (lowest <= x <= highest and shortest <= y <= longest)
        axes.dot(x, y, ink.muted if inside else ink.outlier, inside)
    if points:
        mean = axes.at(*np.mean(points, axis=0).tolist())
        painter.setPen(QPen(QColor(ink.text), 1.5))
        for arm in (QPointF(4.5, 0), QPointF(0, 4.5)):
            painter.drawLine(mean - arm, mean + arm)
    if not any(pair) or is_context:
        _remark(painter, axes, "Limits as context only" if is_context else "No limits" if points else "No units", ink)


def draw_recruitment(painter: QPainter, area: QRectF, results: MuscleResults, ink: Ink = INK) -> None:
    recruitment = results.recruitment
    points = recruitment.points
    x = Axis("Active units", 0, max([9, *(units for units, _ in points)]))
    y = Axis("Fastest rate (Hz)", 0, max([24, *(rate_hz for _, rate_hz in points)]))
    axes, corner = Axes(painter, area, x, y, ink), (x.ticks[-1], y.ticks[-1])

    def edge(ratio_hz: float) -> tuple[float, float]:
        """Where the line of this ratio leaves the plot."""
        units = min(corner[0], corner[1] / ratio_hz) if ratio_hz > 0 else corner[0]
        return units, units * ratio_hz

    if recruitment.low is not None and recruitment.high is not None:
        lower, upper = edge(recruitment.low), edge(recruitment.high)
        axes.region([(0, 0), lower, (lower[0], upper[1]), upper], ink.accent)
    else:
        _remark(painter, axes, "No limits", ink)
    if recruitment.ratio_hz:
        painter.setPen(QPen(QColor(ink.text), 0.9))
        painter.drawLine(axes.at(0, 0), axes.at(*edge(recruitment.ratio_hz)))
    for units, rate_hz in points:
        axes.dot(units, rate_hz, ink.muted)


def draw_cloud(painter: QPainter, area: QRectF, results: MuscleResults, ink: Ink = INK) -> None:
    points, outline = results.cloud.points, results.cloud.outline
    x = Axis("Turns per second", 0, max([100, *(turns for turns, _ in (*points, *outline))]))
    y = Axis("Amplitude per turn (µV)", 0, max([500, *(size_uv for _, size_uv in (*points, *outline))]))
    axes = Axes(painter, area, x, y, ink)
    if outline:
        axes.region(outline, ink.accent)
    else:
        _remark(painter, axes, "No limits", ink)
    for turns, size_uv in points:
        axes.dot(turns, size_uv, ink.muted)


def _remark(painter: QPainter, axes: Axes, text: str, ink: Ink) -> None:
    put(painter, text, Style(7.2, ink.warning, True), axes.frame.left() + 4, axes.frame.top() + 2)


def _of_the_mean(comparison: Comparison | None) -> Bounds:
    return (comparison.low, comparison.high) if comparison else _OPEN


def _of_single_muaps(comparison: Comparison | None) -> Bounds:
    if comparison and comparison.limit.outlier_low is not None and comparison.limit.outlier_high is not None:
        return comparison.limit.outlier_low, comparison.limit.outlier_high
    return _OPEN
