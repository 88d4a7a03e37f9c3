"""Duration against amplitude, with the limit boxes, as the report prints it."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from emgstudio.app.theme import Theme
from emgstudio.needle.limits import Limit
from emgstudio.needle.study import Muscle
from emgstudio.reports.pdf.figures import draw_limits
from emgstudio.reports.pdf.text import Ink

_PIXELS_PER_POINT = 1.6


class LimitsPlot(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setAccessibleName("Duration against amplitude")
        self.setMinimumSize(220, 150)
        self._ink = Ink(theme.text, theme.muted, theme.border, theme.accent, theme.warning, theme.colour(1))
        self.muscle: Muscle | None = None
        self.limits: Sequence[Limit] = ()

    def show_muscle(self, muscle: Muscle, limits: Sequence[Limit]) -> None:
        self.muscle, self.limits = muscle, limits
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.muscle:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(_PIXELS_PER_POINT, _PIXELS_PER_POINT)
                area = QRectF(0, 0, self.width() / _PIXELS_PER_POINT, self.height() / _PIXELS_PER_POINT)
                draw_limits(painter, area, self.muscle, self.limits, self._ink)
