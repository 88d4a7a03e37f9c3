"""A figure of a report, drawn in the window's colours."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from emgstudio.app.common.theme import Theme
from emgstudio.reports.pdf.text import Ink

_PIXELS_PER_POINT = 1.6


class Drawing(QWidget):
    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumSize(220, 150)
        self._ink = Ink(theme.text, theme.muted, theme.border, theme.accent, theme.warning, theme.colour(1))
        self.draw: Callable[..., None] | None = None

    def show_drawing(self, draw: Callable[..., None]) -> None:
        """`draw` takes a painter, an area and `ink`."""
        self.draw = draw
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.draw:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(_PIXELS_PER_POINT, _PIXELS_PER_POINT)
                area = QRectF(0, 0, self.width() / _PIXELS_PER_POINT, self.height() / _PIXELS_PER_POINT)
                self.draw(painter, area, ink=self._ink)
