"""MUAPs and attached traces on a grid of divisions, with negative up."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from emgstudio.dsp.envelope import Envelope
from emgstudio.needle.measures.motor_unit import MotorUnit
from emgstudio.recording import Samples
from emgstudio.reports.pdf.axes import round_step
from emgstudio.reports.pdf.text import INK, Ink, Style, put, wrap

DIVISION_MS = 5
DIVISIONS_UP = 6

_FINEST_MUAP_UV, _FINEST_TRACE_UV = 100, 20
_MOST_POINTS = 600
_COLUMNS_PER_POINT = 3


def common_scale(units: Sequence[MotorUnit]) -> tuple[float, int]:
    """Microvolts per division, and divisions across. The tallest tenth may be cut, so as not to flatten the rest."""
    heights_uv = sorted(float(np.ptp(unit.template_uv)) for unit in units)
    fitting_uv = heights_uv[-1 - len(heights_uv) // 10]
    reach_ms = max(max(-unit.shape.onset_ms, unit.shape.end_ms) for unit in units)
    across = int(2 * np.clip(np.ceil(reach_ms / DIVISION_MS), 3, 5))
    return round_step(max(fitting_uv / DIVISIONS_UP, _FINEST_MUAP_UV)), across


def draw_muap(
    painter: QPainter, area: QRectF, name: str, unit: MotorUnit, inverted: bool, scale: tuple[float, int]
) -> None:
    division_uv, across = scale
    shape, frame = unit.shape, area.adjusted(0, 9, -4, -3)
    title = wrap(name, Style(5.8, bold=True))[0]
    title.draw(painter, area.left(), area.top() + 1)
    measures = f"{shape.amplitude_uv:.0f} µV, {shape.duration_ms:.1f} ms"
    put(painter, measures, Style(5.2, INK.muted), area.left() + title.width + 2, area.top() + 1.6)
    _draw_grid(painter, frame, across, INK)
    per_ms, per_uv = frame.width() / (across * DIVISION_MS), frame.height() / (DIVISIONS_UP * division_uv)
    down_uv = -unit.template_uv if inverted else unit.template_uv
    shown = np.flatnonzero(np.abs(unit.average.times_ms) <= across * DIVISION_MS / 2)
    peaks = shown[[down_uv[shown].argmin(), down_uv[shown].argmax()]]
    shown = np.union1d(shown[:: 1 + len(shown) // _MOST_POINTS], peaks)
    baseline = frame.center().y() - per_uv * float(down_uv.max() + down_uv.min()) / 2
    if np.ptp(down_uv) > DIVISIONS_UP * division_uv:
        baseline = frame.center().y()
    xs = frame.center().x() + per_ms * unit.average.times_ms[shown]
    _draw_line(painter, frame, xs, baseline + per_uv * down_uv[shown], INK)
    painter.setPen(QPen(QColor(INK.outlier), 0.8))
    for marker_ms in (shape.onset_ms, shape.end_ms):
        x = frame.center().x() + per_ms * marker_ms
        painter.drawLine(QLineF(x, baseline - 5, x, baseline + 5))


def draw_signal(
    painter: QPainter,
    area: QRectF,
    signal: Envelope,
    stretch_s: tuple[float, float],
    inverted: bool,
    ink: Ink = INK,
    marked_s: tuple[float, float] | None = None,
) -> None:
    """Its scales are written above it."""
    (start_s, stop_s), frame = stretch_s, area.adjusted(0, 10, -1, -2)
    times_s, (samples_uv,) = signal.view(start_s, stop_s, round(_COLUMNS_PER_POINT * frame.width()))
    within = (times_s >= start_s) & (times_s <= stop_s)
    times_s, down_uv = times_s[within], -samples_uv[within] if inverted else samples_uv[within]
    if not len(times_s):
        return
    division_ms = round_step(1000 * (stop_s - start_s) / 20)
    division_uv = round_step(max(float(np.ptp(down_uv)) / DIVISIONS_UP, _FINEST_TRACE_UV))
    scales = f"{division_ms:g} ms and {division_uv:g} µV per division, negative up"
    put(painter, scales, Style(6.8, ink.muted), frame.right(), area.top(), 1)
    _draw_grid(painter, frame, 1000 * (stop_s - start_s) / division_ms, ink)
    xs = frame.left() + frame.width() * (times_s - start_s) / (stop_s - start_s)
    divisions = (down_uv - (down_uv.max() + down_uv.min()) / 2) / division_uv
    _draw_line(painter, frame, xs, frame.center().y() + divisions * frame.height() / DIVISIONS_UP, ink, 0.4)
    if marked_s:
        left, right = (frame.left() + frame.width() * (each - start_s) / (stop_s - start_s) for each in marked_s)
        tint = QColor(ink.accent)
        tint.setAlpha(70)
        painter.fillRect(QRectF(left, frame.top(), max(right - left, 1), frame.height()), tint)


def _draw_grid(painter: QPainter, frame: QRectF, across: float, ink: Ink) -> None:
    painter.setPen(QPen(QColor(ink.rule), 0.35))
    for x in [*(frame.left() + frame.width() * np.arange(across) / across).tolist(), frame.right()]:
        painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
    for y in np.linspace(frame.top(), frame.bottom(), DIVISIONS_UP + 1).tolist():
        painter.drawLine(QLineF(frame.left(), y, frame.right(), y))


def _draw_line(painter: QPainter, frame: QRectF, xs: Samples, ys: Samples, ink: Ink, width: float = 0.6) -> None:
    painter.save()
    painter.setClipRect(frame)
    painter.setPen(QPen(QColor(ink.text), width, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)]))
    painter.restore()
