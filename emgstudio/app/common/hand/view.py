"""The hand as a widget, which glides to the pose that it is given."""

import math
import time

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from emgstudio.app.common.hand.shading import shaded
from emgstudio.app.common.hand.skeleton import Joints, limbs
from emgstudio.app.common.theme import Theme

_SKIN = (104, 66, 52), (246, 208, 182)
_GLIDE_S = 0.08
_MOST_ROWS = 360
"""A larger hand is scaled up, to keep a frame quick."""


class HandView(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setAccessibleName("Virtual hand")
        self.setMinimumSize(120, 120)
        self._theme = theme
        self.joints: Joints = {}
        self.target: Joints | None = None
        self._reached, self._moved = False, 0.0
        self._pictures: dict[bool, tuple[object, QImage]] = {}

    def move_to(self, wanted: Joints, at_once: bool = False) -> None:
        """Call it for each frame."""
        now = time.perf_counter()
        left = 0.0 if at_once else math.exp(-min(now - self._moved, 0.1) / _GLIDE_S)
        self._moved = now
        if wanted != self.joints:
            gaps = {name: self.joints.get(name, 0) - wanted.get(name, 0) for name in {*wanted, *self.joints}}
            there = left * max(map(abs, gaps.values())) < 0.01
            self.joints = wanted if there else {name: wanted.get(name, 0) + left * gap for name, gap in gaps.items()}
            self.update()

    def show_target(self, target: Joints | None, reached: bool = False) -> None:
        """A second hand, as a ghost."""
        if (target, reached) != (self.target, self._reached):
            self.target, self._reached = target, reached
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            self._draw(painter, self.joints, _SKIN, ghost=False)
            if self.target is not None:
                colour = QColor(self._theme.colour(2 if self._reached else 0))
                tones = [(each.red(), each.green(), each.blue()) for each in (colour.darker(200), colour.lighter(170))]
                painter.setOpacity(0.42)
                self._draw(painter, self.target, (tones[0], tones[1]), ghost=True)

    def _draw(self, painter: QPainter, joints: Joints, tones: tuple[tuple[int, ...], ...], ghost: bool) -> None:
        rows = min(round(min(self.height(), self.width()) * self.devicePixelRatioF()), _MOST_ROWS)
        if self._pictures.get(ghost, [None])[0] != (key := (dict(joints), tones, rows)):
            pixels = shaded(limbs(joints), rows, *tones)
            image = QImage(pixels.data, pixels.shape[1], rows, QImage.Format.Format_RGBA8888)
            self._pictures[ghost] = key, image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        image = self._pictures[ghost][1]
        area = QRectF(image.rect())
        area.setSize(area.size().scaled(self.width() * 1.15, self.height(), Qt.AspectRatioMode.KeepAspectRatio))
        area.moveCenter(QRectF(self.rect()).center())
        painter.drawImage(area, image)
