"""The plots of a muscle. The window draws the limits with the same code."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from emgstudio.needle.examination.limits import Limit
from emgstudio.needle.examination.study import Muscle, Site
from emgstudio.needle.measures.motor_unit import MotorUnit
from emgstudio.reports.pdf.axes import Axes, Axis, round_step
from emgstudio.reports.pdf.text import INK, Ink, Style, put

DIVISION_MS = 5
LIMITS_KEY = (
    "Dots: single potentials; rings: outliers; cross: their mean. "
    "Solid box: limits of the mean; dashed box: outlier limits."
)

_DIVISIONS_UP = 6
_MOST_POINTS = 600


def common_scale(units: Sequence[MotorUnit]) -> tuple[float, int]:
    """The microvolts per division, and the divisions across, at which all of them fit with their markers."""
    tallest_uv = max(float(np.ptp(unit.template_uv)) for unit in units)
    reach_ms = max(max(-unit.shape.onset_ms, unit.shape.end_ms) for unit in units)
    return round_step(max(tallest_uv, 6) / _DIVISIONS_UP), int(2 * np.clip(np.ceil(reach_ms / DIVISION_MS), 3, 5))


def draw_muap(painter: QPainter, area: QRectF, name: str, unit: MotorUnit, scale: tuple[float, int]) -> None:
    """Negative is up."""
    division_uv, across = scale
    shape, frame = unit.shape, area.adjusted(0, 10, -6, -4)
    put(painter, f"{name}*" if unit.remarks.markers_ms else name, Style(6.8, bold=True), area.left(), area.top())
    measures = f"{shape.duration_ms:.1f} ms, {shape.amplitude_uv:.0f} µV"
    put(painter, measures, Style(6.4, INK.muted), frame.right(), area.top(), 1)
    painter.setPen(QPen(QColor(INK.rule), 0.35))
    for x in np.linspace(frame.left(), frame.right(), across + 1).tolist():
        painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
    for y in np.linspace(frame.top(), frame.bottom(), _DIVISIONS_UP + 1).tolist():
        painter.drawLine(QLineF(frame.left(), y, frame.right(), y))

    per_ms, per_uv = frame.width() / (across * DIVISION_MS), frame.height() / (_DIVISIONS_UP * division_uv)
    shown = np.flatnonzero(np.abs(unit.average.times_ms) <= across * DIVISION_MS / 2)
    peaks = shown[[unit.template_uv[shown].argmin(), unit.template_uv[shown].argmax()]]
    shown = np.union1d(shown[:: 1 + len(shown) // _MOST_POINTS], peaks)
    baseline = frame.center().y() - per_uv * float(unit.template_uv.max() + unit.template_uv.min()) / 2
    xs, ys = frame.center().x() + per_ms * unit.average.times_ms[shown], baseline + per_uv * unit.template_uv[shown]
    painter.setPen(QPen(QColor(INK.text), 0.6, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]))
    painter.setPen(QPen(QColor(INK.outlier), 0.8))
    for marker_ms in (shape.onset_ms, shape.end_ms):
        x = frame.center().x() + per_ms * marker_ms
        painter.drawLine(QLineF(x, baseline - 5, x, baseline + 5))


def draw_limits(painter: QPainter, area: QRectF, muscle: Muscle, limits: Sequence[Limit], ink: Ink = INK) -> None:
    points = [(unit.amplitude_uv, unit.shape.duration_ms) for unit in muscle.accepted]
    of = {limit.measure: limit for limit in limits}
    amplitude, duration = of.get("amplitude_uv"), of.get("duration_ms")
    inner, outer = ([_bounds(limit, single) for limit in (amplitude, duration)] for single in (False, True))
    xs = [value for value in (100, 1000, *(x for x, _ in points), *inner[0], *outer[0]) if 0 < value < np.inf]
    ys = [value for value in (15, *(y for _, y in points), *inner[1], *outer[1]) if value < np.inf]
    axes = Axes(painter, area, Axis("Amplitude (µV)", min(xs), max(xs), True), Axis("Duration (ms)", 0, max(ys)), ink)
    for ((left, right), (bottom, top)), dashes in ((outer, Qt.PenStyle.DashLine), (inner, Qt.PenStyle.SolidLine)):
        if min(right, top) < np.inf:
            box, tint = QRectF(axes.at(left, top), axes.at(right, bottom)), QColor(ink.accent)
            tint.setAlpha(20)
            painter.fillRect(box, tint)
            painter.setPen(QPen(QColor(ink.accent), 0.9, dashes))
            painter.drawRect(box)
    for x, y in points:
        (lowest, highest), (shortest, longest) = outer
        inside = lowest <= x <= highest and shortest <= y <= longest
        axes.dot(x, y, ink.muted if inside else ink.outlier, inside)
    if points:
        mean = axes.at(*np.mean(points, axis=0).tolist())
        painter.setPen(QPen(QColor(ink.text), 1.5))
        for arm in (QPointF(4.5, 0), QPointF(0, 4.5)):
            painter.drawLine(mean - arm, mean + arm)
    if any(limit.example for limit in limits):
        put(painter, "Example limits", Style(7.5, ink.warning, True), axes.frame.left() + 4, axes.frame.top() + 2)


def draw_activity(painter: QPainter, area: QRectF, sites: Sequence[tuple[int, Site]]) -> None:
    points = [
        (number, site.findings.activity.turns_per_s, site.findings.activity.amplitude_per_turn_uv or 0.0)
        for number, site in sites
    ]
    x = Axis("Turns per second", 0, max(100, *(turns for _, turns, _ in points)))
    axes = Axes(painter, area, x, Axis("Amplitude per turn (µV)", 0, max(500, *(size for *_, size in points))), INK)
    for number, turns, size_uv in points:
        axes.dot(turns, size_uv, INK.accent)
        place = axes.at(turns, size_uv)
        put(painter, str(number), Style(6.8, INK.accent), place.x() + 3, place.y() - 9)


def _bounds(limit: Limit | None, single: bool) -> tuple[float, float]:
    if limit and not single:
        return limit.mean_low, limit.mean_high
    if limit and limit.outlier_low is not None and limit.outlier_high is not None:
        return limit.outlier_low, limit.outlier_high
    return -np.inf, np.inf
