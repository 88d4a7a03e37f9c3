"""A card per motor unit, to look at and to select."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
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
        self._draw_potential(painter, inner.adjusted(0, line + 2, 0, -line - 2), unit, colour)

        align = Qt.AlignmentFlag
        rate = f"{unit.firing_rate_hz:.1f} Hz" if unit.firing_rate_hz else ""
        painter.setPen(QColor(theme.muted))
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

    def _draw_potential(self, painter: QPainter, area: QRect, unit: MotorUnit, colour: str) -> None:
        step = 1 + len(unit.template_uv) // _POINTS
        mean, spread = unit.template_uv[::step], unit.spread_uv[::step]
        top = (mean + spread).max()
        scale = area.height() / max(top - (mean - spread).min(), 1e-9)
        x = np.linspace(area.left(), area.right(), len(mean))
        band = area.top() + scale * (top - np.concatenate([mean + spread, (mean - spread)[::-1]]))
        painter.fillPath(pg.arrayToQPath(np.concatenate([x, x[::-1]]), band), tinted(colour, 50))
        painter.strokePath(pg.arrayToQPath(x, area.top() + scale * (top - mean)), QPen(QColor(colour), 1.5))

        bar = QRect(area.right() - (width := round(area.width() * _TIME_BAR_S / TEMPLATE_S)), area.top() + 4, width, 16)
        small = QFont(painter.font())
        small.setPointSizeF(small.pointSizeF() * 0.8)
        painter.save()
        painter.setFont(small)
        painter.setPen(QColor(self._theme.muted))
        painter.drawLine(bar.topLeft(), bar.topRight())
        painter.drawText(bar, Qt.AlignmentFlag.AlignCenter, f"{_TIME_BAR_S * 1000:g} ms")
        painter.restore()
