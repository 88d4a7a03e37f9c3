"""A flow on paper, with a head and a foot on each page."""

import contextlib
import re
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QCoreApplication, QMarginsF, Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter

import emgstudio
from emgstudio.errors import OutputError, SettingError
from emgstudio.progress import Progress
from emgstudio.reports.pdf.flow import SMALL, Flow, Strip
from emgstudio.reports.pdf.text import put, unprintable, wrap

_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
_SIDE, _TOP, _BOTTOM = 50.0, 52.0, 54.0
_DOTS_PER_POINT = 10
_DATES = re.compile(rb"(?<=Date \(D:)\d{14}|(?<=Date=\")[\d\-T:]{19}|(?<=Date>)[\d\-T:]{19}")


@dataclass(frozen=True)
class Margins:
    """The text around the flow."""

    title: str
    head: tuple[str, str]
    foot: str


class Pages:
    def __init__(self, paper: str, margins: Margins) -> None:
        if paper.casefold() not in _SIZES:
            raise SettingError(f"There is no paper called {paper!r}. Choose from: A4, Letter.")
        self._paper, self._margins = QPageSize(_SIZES[paper.casefold()]), margins
        self._size = self._paper.size(QPageSize.Unit.Point)
        self.flow = Flow(self._size.width() - 2 * _SIDE)

    @property
    def warnings(self) -> list[str]:
        if not (lacking := unprintable("".join(sorted(self.flow.characters)))):
            return []
        return [
            f"No font on this computer has the characters {lacking[:20]}, so they print as boxes. "
            "Install a font for that script, such as Noto, and make the report again."
        ]

    def pdf(self, progress: Progress, dated: bool = True) -> bytes:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setPageSize(self._paper)
        writer.setPageMargins(QMarginsF())
        writer.setResolution(72 * _DOTS_PER_POINT)
        writer.setTitle(self._margins.title)
        writer.setCreator(f"EMG Studio {emgstudio.__version__}")
        with QPainter(writer) as painter:
            painter.scale(_DOTS_PER_POINT, _DOTS_PER_POINT)
            for number, count, strips in self._each(progress):
                if number > 1:
                    writer.newPage()
                self._draw(painter, number, count, strips)
        content = bytes(buffer.data().data())
        # Qt cannot leave out the time of writing. Text of the same length keeps the file's offsets true.
        undated = {14: b"19700101000000", 19: b"1970-01-01T00:00:00"}
        return content if dated else _DATES.sub(lambda found: undated[len(found[0])], content)

    def pictures(self, width: int, progress: Progress) -> list[QImage]:
        pictures, scale = [], width / self._size.width()
        for page in self._each(progress):
            pictures.append(picture := QImage(width, round(scale * self._size.height()), QImage.Format.Format_RGB32))
            picture.fill(Qt.GlobalColor.white)
            with QPainter(picture) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(scale, scale)
                self._draw(painter, *page)
        return pictures

    def _each(self, progress: Progress) -> Iterator[tuple[int, int, list[Strip]]]:
        pages = self.flow.pages(self._size.height() - _TOP - _BOTTOM)
        for number, strips in enumerate(pages, 1):
            progress.report((number - 1) / len(pages), "Drawing the report")
            yield number, len(pages), strips

    def _draw(self, painter: QPainter, number: int, count: int, strips: list[Strip]) -> None:
        right, foot = _SIDE + self.flow.width, self._size.height() - _BOTTOM + 14
        first, second = (wrap(text, SMALL, self.flow.width / 2 - 6)[0] for text in self._margins.head)
        first.draw(painter, _SIDE, _TOP - 24)
        second.draw(painter, right - second.width, _TOP - 24)
        put(painter, self._margins.foot, SMALL, _SIDE, foot)
        put(painter, f"Page {number} of {count}", SMALL, right, foot, 1)
        top = _TOP
        for strip in strips:
            if strip.draw:
                painter.save()
                painter.translate(_SIDE, top)
                strip.draw(painter)
                painter.restore()
            top += strip.height


@contextlib.contextmanager
def qt_running() -> Iterator[None]:
    """Qt's fonts need an application, but no display. One made here ends here, so a caller can make their own later."""
    own = None
    if QCoreApplication.instance() is None and threading.current_thread() is threading.main_thread():
        own = QGuiApplication(["emgstudio", "-platform", "offscreen"] if sys.platform == "linux" else ["emgstudio"])
    try:
        if not isinstance(QCoreApplication.instance(), QGuiApplication):
            raise OutputError(
                "A report needs Qt's fonts. Make it on the main thread, or start a QGuiApplication first."
            )
        if not QFontDatabase.families():
            raise OutputError(
                "This computer has no fonts, so a report would be blank. Install one, such as DejaVu Sans."
            )
        yield
    finally:
        if own:
            own.shutdown()
