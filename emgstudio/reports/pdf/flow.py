"""Headings, paragraphs, tables and figures, poured onto pages from top to bottom.

Qt breaks the lines, but not the pages. Its `QTextDocument` cannot keep a heading with what follows: in the benchmark
`libraries`, 11 of its 42 pages end in a heading, and the PDF holds 578 words a second time, unseen.
"""

import dataclasses
import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPen

from emgstudio.reports.pdf.text import INK, Line, Style, wrap

BODY, SMALL = Style(), Style(7.5, INK.muted)
STRONG, WARNING = Style(bold=True), Style(colour=INK.warning)
HEADINGS = Style(18, bold=True), Style(13, INK.accent, True), Style(9.5, bold=True)

_CELL, _TITLE = Style(7.8), Style(7.2, INK.muted)
_CELL_GAP = 6.0

Draw = Callable[[QPainter], None]


@dataclass(frozen=True)
class Strip:
    """The smallest piece, which no page break cuts. It draws from its own top left corner."""

    height: float
    draw: Draw | None = None
    """None for a gap, which is dropped at the top of a page."""
    holds_next: bool = False
    header: Sequence["Strip"] = ()
    """What to repeat above it, should it start a page."""


class Flow:
    def __init__(self, width: float) -> None:
        self.width = width
        self.strips: list[Strip] = []
        self.characters: set[str] = set()

    def gap(self, height: float, holds_next: bool = False) -> None:
        self.strips.append(Strip(height, holds_next=holds_next))

    def heading(self, text: str, level: int) -> None:
        self.gap((0, 16, 9)[level])
        self.strips += self._row([text], [self.width], [HEADINGS[level]], holds_next=True)
        if level == 1:
            self.strips.append(self._rule(INK.accent, 3))
        self.gap(3, holds_next=True)

    def paragraph(self, text: str, style: Style = BODY) -> None:
        self.strips += self._row([text], [self.width], [style])
        self.gap(3)

    def bullets(self, texts: Sequence[str], style: Style = BODY) -> None:
        for text in texts:
            self.strips += self._row(["•", text], [13, self.width - 13], [style, style])
        self.gap(3 if texts else 0)

    def pairs(self, pairs: Sequence[tuple[str, str]], columns: int = 1) -> None:
        widths = [78.0, self.width / columns - 78] * columns
        for start in range(0, len(pairs), columns):
            cells = [cell for pair in pairs[start : start + columns] for cell in pair]
            self.strips += self._row(cells, widths, [Style(colour=INK.muted), BODY] * columns)
            self.gap(1.5)

    def table(
        self, titles: Sequence[str], rows: Sequence[Sequence[str]], shares: Sequence[float], totals: int = 0
    ) -> None:
        """The first column is flush left, and the others flush right. The last `totals` rows are bold."""
        widths = [self.width * share / sum(shares) for share in shares]
        header = [*self._row(titles, widths, [_TITLE] * len(widths), True, 1), self._rule(INK.muted, 3)]
        self.strips += header
        for left, row in zip(range(len(rows), 0, -1), rows, strict=True):
            if left == totals:
                self.strips.append(self._rule(INK.rule, 3))
            styles = [Style(_CELL.size, bold=left <= totals)] * len(widths)
            self.strips += self._row(row, widths, styles, 1 < left <= totals + 2, 1, header)
        self.gap(5)

    def figure(self, height: float, draw: Draw) -> None:
        self.strips.append(Strip(height, draw))

    def caption(self, text: str) -> None:
        """It stays on the page of what it explains."""
        for place in range(-1, -3, -1):
            self.strips[place] = dataclasses.replace(self.strips[place], holds_next=True)
            if self.strips[place].draw:
                break
        self.paragraph(text, SMALL)

    def pages(self, height: float) -> list[list[Strip]]:
        pages: list[list[Strip]] = [[]]
        held: list[Strip] = []
        for strip in [*self.strips, Strip(0)]:
            held.append(strip)
            if strip.holds_next and sum(each.height for each in held) < height / 2:
                continue
            overflows = sum(each.height for each in (*pages[-1], *held)) > height
            if overflows and any(each.draw for each in held):
                held = list(itertools.dropwhile(lambda each: not each.draw, held))
                pages.append(list(held[0].header))
            pages[-1] += held
            held = []
        return pages

    def _row(
        self,
        cells: Sequence[str],
        widths: Sequence[float],
        styles: Sequence[Style],
        holds_next: bool = False,
        right_from: int = 99,
        header: Sequence[Strip] = (),
    ) -> list[Strip]:
        """A strip for each line, so that a cell of any length can run on to the next page."""
        self.characters.update(*cells)
        edges, gap = [0.0, *itertools.accumulate(widths)], _CELL_GAP if len(widths) > 1 else 0
        columns = [
            [
                (line, edges[place + 1] - line.width if place >= right_from else edges[place])
                for line in wrap(cell, styles[place], widths[place] - gap)
            ]
            for place, cell in enumerate(cells)
        ]
        lines = [list(filter(None, each)) for each in itertools.zip_longest(*columns)]
        return [
            Strip(
                max(line.height for line, _ in each),
                functools.partial(_draw_lines, each),
                holds_next or (number in (0, len(lines) - 2) and len(lines) > 1),
                header,
            )
            for number, each in enumerate(lines)
        ]

    def _rule(self, colour: str, height: float) -> Strip:
        def draw(painter: QPainter) -> None:
            painter.setPen(QPen(QColor(colour), 0.5))
            painter.drawLine(QLineF(0, height / 2, self.width, height / 2))

        return Strip(height, draw, holds_next=True)


def _draw_lines(lines: Sequence[tuple[Line, float]], painter: QPainter) -> None:
    for line, x in lines:
        line.draw(painter, x, 0)
