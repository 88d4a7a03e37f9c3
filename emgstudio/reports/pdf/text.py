"""Plain text in any script. Nothing is ever read as markup."""

import functools
import unicodedata
from dataclasses import dataclass

from PySide6.QtCore import QLoggingCategory, QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QTextLayout, QTextOption

# Qt complains about each font that it passes over in its search for a script.
QLoggingCategory.setFilterRules("qt.text.font.db=false")

_FINE = 10
"""Text is laid out at this many times its size, as Qt's font sizes are whole pixels."""
_FAMILIES = ["Segoe UI", "Helvetica Neue", "Noto Sans", "DejaVu Sans"]
_LEADING = 1.38
_INKLESS = ("Cc", "Cf", "Z", "M")
"""Controls, spaces, and marks, which only show on a letter."""


@dataclass(frozen=True)
class Ink:
    text: str = "#1b2633"
    muted: str = "#586676"
    rule: str = "#d7dde5"
    accent: str = "#0068a5"
    warning: str = "#8a4b00"
    outlier: str = "#d55e00"


INK = Ink()


@dataclass(frozen=True)
class Style:
    size: float = 8.5
    colour: str = INK.text
    bold: bool = False

    @property
    def line_height(self) -> float:
        return _LEADING * self.size

    @property
    def font(self) -> QFont:
        font = QFont(_FAMILIES)
        font.setPixelSize(round(_FINE * self.size))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # A ligature would hide "firing" from a search of the PDF.
        return font


class Line:
    """One line of a wrapped text."""

    def __init__(self, layout: QTextLayout, index: int, style: Style) -> None:
        self._layout, self._index, self._style = layout, index, style
        self.width = layout.lineAt(index).naturalTextWidth() / _FINE
        self.height = style.line_height

    def draw(self, painter: QPainter, x: float, y: float) -> None:
        line = self._layout.lineAt(self._index)
        painter.save()
        painter.translate(x, y + 1.02 * self._style.size)
        painter.scale(1 / _FINE, 1 / _FINE)
        painter.setPen(QColor(self._style.colour))
        line.draw(painter, QPointF(-line.naturalTextRect().left(), -line.ascent()))
        painter.restore()


def wrap(text: str, style: Style, width: float = 10_000) -> list[Line]:
    option, lines = QTextOption(Qt.AlignmentFlag.AlignLeft), []
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    for paragraph in text.expandtabs(4).splitlines() or [""]:
        layout = QTextLayout(paragraph, style.font)
        layout.setTextOption(option)
        layout.setCacheEnabled(True)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(_FINE * width)
        layout.endLayout()
        lines += [Line(layout, index, style) for index in range(layout.lineCount())]
    return lines


def put(painter: QPainter, text: str, style: Style, x: float, y: float, anchor: float = 0.0) -> None:
    """A label with its top at `y`. An `anchor` of 0.5 centres it on `x`, and 1 ends it there."""
    line = wrap(text, style)[0]
    line.draw(painter, x - anchor * line.width, y)


def unprintable(text: str) -> str:
    """The characters that no font on this computer has."""
    return "".join(
        each
        for each in dict.fromkeys(text)
        if not unicodedata.category(each).startswith(_INKLESS) and not _has_glyph(each)
    )


@functools.cache
def _has_glyph(character: str) -> bool:
    layout = QTextLayout(character, Style().font)
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(run.rawFont().familyName() and 0 not in run.glyphIndexes() for run in layout.glyphRuns())
