"""A card per motor unit, to look at and to select."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from emgstudio.app.theme import Theme, tinted
from emgstudio.needle.unit import TEMPLATE_S, MotorUnit
from emgstudio.reports.wording import counted

_SIZE = QSize(186, 142)
_TIME_BAR_S = 0.005
_POINTS = 250


class UnitCards(QListWidget):
    """A click selects a card or lets it go, so that choosing several needs no modifier key."""

    def __init__(self, theme: Theme, on_select: Callable[[Iterable[int]], None]) -> None:
        super().__init__()
        self.setObjectName("cards")
        self.setAccessibleName("Motor units")
        self.setViewMode(QListWidget.ViewMode.IconMode)
        self.setMovement(QListWidget.Movement.Static)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
        self.setSelectionRectVisible(False)
        self.setUniformItemSizes(True)
        self._painter = _CardPainter(theme, self)
        self.setItemDelegate(self._painter)
        self.itemSelectionChanged.connect(
            lambda: on_select(self._painter.units[index.row()].id for index in self.selectedIndexes())
        )

    def show_units(self, units: Sequence[MotorUnit]) -> None:
        with QSignalBlocker(self):
            self.clear()
            self._painter.units = units
            self._painter.pictures = {unit: drawn for unit, drawn in self._painter.pictures.items() if unit in units}
            for unit in units:
                item = QListWidgetItem(f"Unit {unit.id}, {counted(len(unit.firings_s), 'firing')}", self)
                item.setToolTip("The average over the firings, with one standard deviation shaded")

    def show_selection(self, ids: frozenset[int]) -> None:
        with QSignalBlocker(self):
            for place, unit in enumerate(self._painter.units):
                self.item(place).setSelected(unit.id in ids)


class _CardPainter(QStyledItemDelegate):
    def __init__(self, theme: Theme, parent: UnitCards) -> None:
        super().__init__(parent)
        self._theme = theme
        self.units: Sequence[MotorUnit] = ()
        self.pictures: dict[MotorUnit, QPixmap] = {}

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return _SIZE

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        theme, unit = self._theme, self.units[index.row()]
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        focused = bool(option.state & QStyle.StateFlag.State_HasFocus)
        colour = theme.colour(unit.id - 1)
        frame = option.rect.adjusted(1, 1, -7, -7)
        inner = frame.adjusted(10, 6, -10, -6)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(theme.accent if selected or focused else theme.border), 2 if selected else 1))
        painter.setBrush(QColor(theme.accent_soft if selected else theme.surface))
        painter.drawRoundedRect(QRectF(frame).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
        line = option.fontMetrics.height()
        area = inner.adjusted(0, line + 1, 0, -line - 3)
        painter.drawPixmap(area.topLeft(), self._picture(unit, area.size(), painter.device().devicePixelRatio()))

        align = Qt.AlignmentFlag
        rate = f"{unit.firing_rate_hz:.1f} Hz" if unit.firing_rate_hz else ""
        painter.setPen(QColor(theme.muted))
        self._draw_time_bar(painter, inner, line)
        painter.drawText(inner, align.AlignTop | align.AlignRight, counted(len(unit.firings_s), "firing"))
        painter.setPen(QColor(theme.text))
        painter.drawText(inner, align.AlignBottom | align.AlignLeft, f"{unit.amplitude_uv:.0f} µV")
        painter.drawText(inner, align.AlignBottom | align.AlignRight, rate)
        bold = QFont(option.font)
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(QColor(colour))
        painter.drawText(inner, align.AlignTop | align.AlignLeft, f"Unit {unit.id}")
        painter.restore()

    def _picture(self, unit: MotorUnit, size: QSize, ratio: float) -> QPixmap:
        """The potential, drawn once: smooth curves are too slow to draw anew with every click."""
        if unit in self.pictures and self.pictures[unit].devicePixelRatio() == ratio:
            return self.pictures[unit]
        picture = self.pictures[unit] = QPixmap(size * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        step, colour = 1 + len(unit.template_uv) // _POINTS, self._theme.colour(unit.id - 1)
        mean, spread = unit.template_uv[::step], unit.spread_uv[::step]
        top = (mean + spread).max()
        scale = (size.height() - 2) / max(top - (mean - spread).min(), 1e-9)
        x = np.linspace(0, size.width(), len(mean))
        band = 1 + scale * (top - np.concatenate([mean + spread, (mean - spread)[::-1]]))
        with QPainter(picture) as painter:
            painter.fillPath(pg.arrayToQPath(np.concatenate([x, x[::-1]]), band), tinted(colour, 50))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.strokePath(pg.arrayToQPath(x, 1 + scale * (top - mean)), QPen(QColor(colour), 1.5))
        return picture

    def _draw_time_bar(self, painter: QPainter, inner: QRect, height: int) -> None:
        bar = QRect(0, inner.bottom() - height, round(inner.width() * _TIME_BAR_S / TEMPLATE_S), height + 1)
        bar.moveLeft(inner.center().x() - bar.width() // 2)
        painter.drawLine(bar.topLeft(), bar.topRight())
        painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, f"{_TIME_BAR_S * 1000:g} ms")
