"""A plain pair of axes.

Qt Charts is under the GPL. pyqtgraph's axes need Qt's widgets, and fail in a report that is made without them, from the
command line or from Python, as the benchmark `libraries` shows.
"""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from emgstudio.reports.pdf.text import Ink, Style, put, wrap


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, ... times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


class Axis:
    def __init__(self, title: str, lowest: float, highest: float, logarithmic: bool = False) -> None:
        self.title, self._logarithmic = title, logarithmic
        if logarithmic:
            self.ticks = [round_step(max(lowest, 1) / 2.6)]
            while self.ticks[-1] < highest * 1.03:
                self.ticks.append(round_step(1.01 * self.ticks[-1]))
        else:
            step = round_step(max(highest, 1) / 6)
            self.ticks = [step * number for number in range(math.ceil(max(highest, 1) * 1.03 / step) + 1)]

    def share(self, value: float) -> float:
        first, last = self.ticks[0], self.ticks[-1]
        value = min(max(value, first), last)
        return math.log(value / first) / math.log(last / first) if self._logarithmic else value / last


class Axes:
    def __init__(self, painter: QPainter, area: QRectF, x: Axis, y: Axis, ink: Ink) -> None:
        """Draws the grid, the numbers and the titles within `area`."""
        self._painter, self._x, self._y = painter, x, y
        self.frame = frame = area.adjusted(34, 6, -12, -26)
        style = Style(7.2, ink.muted)
        painter.setPen(QPen(QColor(ink.rule), 0.5))
        label_end = -math.inf
        for tick in x.ticks:
            across = self.at(tick, 0).x()
            painter.drawLine(QLineF(across, frame.top(), across, frame.bottom()))
            label = wrap(f"{tick:g}", style)[0]
            if across - label.width / 2 > label_end + 2:
                label.draw(painter, across - label.width / 2, frame.bottom() + 2)
                label_end = across + label.width / 2
        for tick in y.ticks:
            up = self.at(0, tick).y()
            painter.drawLine(QLineF(frame.left(), up, frame.right(), up))
            put(painter, f"{tick:g}", style, frame.left() - 3, up - 5, 1)
        put(painter, x.title, style, frame.center().x(), frame.bottom() + 13, 0.5)
        painter.save()
        painter.translate(area.left(), frame.center().y())
        painter.rotate(-90)
        put(painter, y.title, style, 0, 0, 0.5)
        painter.restore()

    def at(self, x: float, y: float) -> QPointF:
        frame = self.frame
        across, up = frame.width() * self._x.share(x), frame.height() * self._y.share(y)
        return QPointF(frame.left() + across, frame.bottom() - up)

    def region(
        self, corners: Sequence[tuple[float, float]], colour: str, dashes: Qt.PenStyle = Qt.PenStyle.SolidLine
    ) -> None:
        tint = QColor(colour)
        tint.setAlpha(22)
        self._painter.setPen(QPen(QColor(colour), 0.8, dashes))
        self._painter.setBrush(tint)
        self._painter.drawPolygon(QPolygonF([self.at(x, y) for x, y in corners]))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)

    def dot(self, x: float, y: float, colour: str, filled: bool = True) -> None:
        self._painter.setPen(QPen(QColor(colour), 0.9))
        self._painter.setBrush(QColor(colour) if filled else Qt.BrushStyle.NoBrush)
        self._painter.drawEllipse(self.at(x, y), *[1.5 if filled else 2.3] * 2)
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
