"""Things drawn over a trace at their own size, whatever the zoom. Only those in view are drawn."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from emgstudio.app.plots.canvas import Plot
from emgstudio.app.theme import Theme, tinted
from emgstudio.recording import Indices, Samples, Span

_MOST_NUMBERS = 150
_MOST_DOTS = 600


class _Overlay(pg.GraphicsObject):
    """Covers its plot, and paints in pixels."""

    def __init__(self, plot: Plot, theme: Theme) -> None:
        super().__init__()
        self.theme = theme
        self._view = plot.view
        self.setParentItem(self._view)
        self._view.sigResized.connect(self._resized)

    def boundingRect(self) -> QRectF:
        return self._view.rect()

    def pixels(self, axis: int, values: Any) -> Any:
        low, high = self._view.viewRange()[axis]
        share = (np.asarray(values) - low) / (high - low)
        return self._view.height() * (1 - share) if axis else self._view.width() * share

    def _resized(self) -> None:
        self.prepareGeometryChange()


class SpanBands(_Overlay):
    """Labelled spans, each shaded in its label's colour, and named where the name fits."""

    def __init__(self, plot: Plot, theme: Theme, alpha: int = 36) -> None:
        super().__init__(plot, theme)
        self.setZValue(5)
        self._alpha = alpha
        self._spans: Sequence[Span] = ()
        self._colours: dict[str, int] = {}

    def name_colours(self, labels: Iterable[str]) -> None:
        """Sorted, as a decoder's labels are, so that a gesture has one colour everywhere."""
        self._colours = {name: index for index, name in enumerate(sorted(set(labels)))}

    def show_spans(self, spans: Sequence[Span]) -> None:
        self._spans = spans
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        width, height = self._view.width(), self._view.height()
        edges = np.clip(self.pixels(0, [(span.start_s, span.stop_s) for span in self._spans]), 0, width).tolist()
        painter.setPen(QColor(self.theme.text))
        for span, (left, right) in zip(self._spans, edges, strict=True):
            if right - left < 0.5:
                continue
            band = QRectF(left, 0, right - left, height)
            index = self._colours.setdefault(span.label, len(self._colours))
            painter.fillRect(band, tinted(self.theme.colour(index), self._alpha))
            tag = painter.boundingRect(band, Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, span.label)
            if tag.width() + 6 < band.width():
                painter.fillRect(tag.adjusted(-3, 0, 3, 0), tinted(self.theme.surface, 190))
                painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, span.label)


class PeakMarks(_Overlay):
    """A dot on each peak, or its unit's number while there is room."""

    def __init__(self, plot: Plot, theme: Theme, numbered: bool) -> None:
        super().__init__(plot, theme)
        self.setZValue(10)
        self._numbered = numbered
        self.show_peaks(np.empty(0), np.empty(0), np.empty(0, dtype=np.intp))

    def show_peaks(
        self, times_s: Samples, heights: Samples, numbers: Indices, bright: frozenset[int] = frozenset()
    ) -> None:
        """Number n takes the nth colour. With any number `bright`, the others are dimmed."""
        self._times_s, self._heights, self._numbers, self._bright = times_s, heights, numbers, bright
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        xs = self.pixels(0, self._times_s)
        shown = np.flatnonzero((xs >= 0) & (xs <= self._view.width()))
        if len(shown) > _MOST_DOTS:
            return
        with_numbers = self._numbered and len(shown) <= _MOST_NUMBERS
        ys = np.clip(self.pixels(1, self._heights[shown]), 18 if with_numbers else 3, self._view.height() - 3)
        font = QFont(painter.font())
        font.setBold(True)
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for x, y, number in zip(xs[shown].tolist(), ys.tolist(), self._numbers[shown].tolist(), strict=True):
            colour = tinted(self.theme.colour(number - 1), 70 if self._bright and number not in self._bright else 255)
            if with_numbers:
                painter.setPen(colour)
                painter.drawText(QRectF(x - 20, y - 19, 40, 18), Qt.AlignmentFlag.AlignCenter, str(number))
            else:
                painter.setBrush(colour)
                painter.drawEllipse(QPointF(x, y), 3, 3)


def tick_lines(times_s: Samples, lows: Samples | float, highs: Samples | float) -> dict[str, Any]:
    """Data for a curve that draws a vertical tick at each time."""
    ends = np.column_stack(np.broadcast_arrays(lows, highs, times_s)[:2])
    return {"x": times_s.repeat(2), "y": ends.ravel(), "connect": "pairs"}
