"""A card per motor unit, to look at and to select."""

import html
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from emgstudio.app.common.theme import Theme, tinted
from emgstudio.needle.measures.motor_unit import AveragedMuap, MotorUnit
from emgstudio.reports.wording import counted

_SIZE = QSize(158, 108)
_SHOWN_MS = 12.0
_VERDICT_MARKS = {"accepted": "✓ accepted", "rejected": "✗ rejected"}
_POINTS = 250


class UnitCards(QListWidget):
    def __init__(self, theme: Theme, on_select: Callable[[Iterable[int]], None]) -> None:
        super().__init__()
        self.setObjectName("cards")
        self.setAccessibleName("Motor units")
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setFixedWidth(_SIZE.width() + self.verticalScrollBar().sizeHint().width())
        self._revealed: Sequence[int] = ()
        self.setUniformItemSizes(True)
        self._painter = _CardPainter(theme, self)
        self.setItemDelegate(self._painter)
        self.itemSelectionChanged.connect(
            lambda: on_select(self._painter.units[index.row()].id for index in self.selectedIndexes())
        )

    def show_units(self, units: Sequence[MotorUnit], flipped: bool) -> None:
        painter = self._painter
        painter.units, painter.flipped = units, flipped
        wanted = {(unit.average, flipped) for unit in units}
        painter.pictures = {key: drawn for key, drawn in painter.pictures.items() if key in wanted}
        with QSignalBlocker(self):
            while self.count() > len(units):
                self.takeItem(self.count() - 1)
            self.addItems([""] * (len(units) - self.count()))
            for place, unit in enumerate(units):
                words = f"Unit {unit.id}, {counted(len(unit.firings_s), 'firing')}, {unit.verdict or unit.grade}"
                self.item(place).setText(words)
                self.item(place).setToolTip(f"<p>{words}, quality {unit.quality:.2f}.</p>{html.escape(unit.note)}")
        self.viewport().update()

    def show_selection(self, ids: Sequence[int]) -> None:
        with QSignalBlocker(self):
            for place, unit in enumerate(self._painter.units):
                self.item(place).setSelected(unit.id in ids)
                if ids[:1] == (unit.id,) and ids is not self._revealed:
                    self.scrollToItem(self.item(place))
        if ids is not self._revealed:
            self._revealed, self._painter.compared = ids, ids[1:]
            self.viewport().update()


class _CardPainter(QStyledItemDelegate):
    def __init__(self, theme: Theme, parent: UnitCards) -> None:
        super().__init__(parent)
        self._theme = theme
        self.units: Sequence[MotorUnit] = ()
        self.pictures: dict[tuple[AveragedMuap, bool], QPixmap] = {}
        self.flipped = False
        self.compared: Sequence[int] = ()

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return _SIZE

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        theme, unit = self._theme, self.units[index.row()]
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        colour = theme.colour(unit.id - 1)
        frame = option.rect.adjusted(1, 1, -3, -5)
        inner = frame.adjusted(8, 4, -8, -4)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        style = Qt.PenStyle.DashLine if unit.id in self.compared else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(theme.accent if selected else theme.border), 2 if selected else 1, style))
        painter.setBrush(QColor(theme.accent_soft if selected and unit.id not in self.compared else theme.surface))
        painter.drawRoundedRect(QRectF(frame).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
        line = option.fontMetrics.height()
        area = inner.adjusted(0, line + 1, 0, -line - 3)
        painter.setOpacity(0.35 if unit.verdict == "rejected" else 1)
        painter.drawPixmap(area.topLeft(), self._picture(unit, area.size(), painter.device().devicePixelRatio()))
        painter.setOpacity(1)

        align = Qt.AlignmentFlag
        rate = f"{unit.firing_rate_hz:.0f} Hz" if unit.firing_rate_hz else ""
        standing = {"accepted": theme.accent, "fair": theme.warning, "poor": theme.error}
        painter.setPen(QColor(standing.get(unit.verdict or unit.grade, theme.muted)))
        painter.drawText(inner, align.AlignTop | align.AlignRight, _VERDICT_MARKS.get(unit.verdict or "", unit.grade))
        painter.setPen(QColor(theme.muted))
        painter.drawText(inner.adjusted(8, 0, 0, 0), align.AlignBottom | align.AlignHCenter, f"×{len(unit.firings_s)}")
        painter.setPen(QColor(theme.text))
        painter.drawText(inner, align.AlignBottom | align.AlignLeft, f"{unit.amplitude_uv:.0f} µV")
        painter.drawText(inner, align.AlignBottom | align.AlignRight, rate)
        bold = QFont(option.font)
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(QColor(colour))
        painter.drawText(inner, align.AlignTop | align.AlignLeft, f"Unit {unit.id}{' *' if unit.note else ''}")
        painter.restore()

    def _picture(self, unit: MotorUnit, size: QSize, ratio: float) -> QPixmap:
        """The MUAP, drawn once: smooth curves are too slow to draw anew with every click."""
        key = unit.average, self.flipped
        if key in self.pictures and (self.pictures[key].devicePixelRatio(), self.pictures[key].size()) == (
            ratio,
            size * ratio,
        ):
            return self.pictures[key]
        picture = self.pictures[key] = QPixmap(size * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        shown, colour = np.flatnonzero(np.abs(unit.average.times_ms) < _SHOWN_MS), self._theme.colour(unit.id - 1)
        shown = shown[:: 1 + len(shown) // _POINTS]
        mean, spread = unit.template_uv[shown] * (1 if self.flipped else -1), unit.average.spread_uv[shown]
        top = (mean + spread).max()
        scale = (size.height() - 2) / max(top - (mean - spread).min(), 1e-9)
        x = np.linspace(0, size.width(), len(mean))
        band = 1 + scale * (top - np.concatenate([mean + spread, (mean - spread)[::-1]]))
        with QPainter(picture) as painter:
            painter.fillPath(pg.arrayToQPath(np.concatenate([x, x[::-1]]), band), tinted(colour, 50))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.strokePath(pg.arrayToQPath(x, 1 + scale * (top - mean)), QPen(QColor(colour), 1.5))
        return picture
