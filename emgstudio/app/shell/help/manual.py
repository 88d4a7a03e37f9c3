"""The manual, read from the pages that come with the program."""

import re
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QTextBlock, QTextCursor, QTextDocument, QTextLength
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from emgstudio.package_files import HOME

_PAGE_BY_PANEL = {
    "acquire": "recording",
    "segment": "decomposition",
    "review": "needle",
    "report": "reports",
    "calibrate": "gestures",
    "live": "live",
}
_MARGINS = 90


class Manual(QDialog):
    """It stays open beside the work, and follows no link to the network."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("EMG Studio manual")
        self.resize(self.screen().availableSize().boundedTo(QSize(1060, 680)))
        index = re.findall(r"^\| \[(.+?)\]\((docs/.+?)\)", (HOME / "README.md").read_text("utf-8"), re.MULTILINE)
        self._paths = [HOME / "README.md", *(HOME / name for _, name in index)]
        self._path = self._paths[0]
        self.pages, self.text = QListWidget(), QTextBrowser(openLinks=False)
        self.pages.addItems(["Overview", *(title for title, _ in index)])
        self.pages.setFixedWidth(self.pages.sizeHintForColumn(0) + 40)
        self.pages.setSpacing(3)
        self.pages.currentRowChanged.connect(lambda row: self._load(self._paths[row]))
        self.text.anchorClicked.connect(self._follow)
        self.search = QLineEdit(placeholderText="Find in the manual")
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        for widget, name in ((self.pages, "Pages"), (self.text, "Page"), (self.search, "Find in the manual")):
            widget.setAccessibleName(name)
        whole, right = QHBoxLayout(self), QVBoxLayout()
        whole.addWidget(self.pages)
        whole.addLayout(right)
        right.addWidget(self.search)
        right.addWidget(self.text)

    @classmethod
    def show_for(cls, window: QWidget, panel: str) -> None:
        manual = window.findChild(cls) or cls(window)
        manual.pages.setCurrentRow(manual._paths.index(HOME / "docs" / f"{_PAGE_BY_PANEL[panel]}.md"))
        manual.show()
        manual.activateWindow()

    def _load(self, path: Path) -> None:
        self._path, document = path, self.text.document()
        self.text.setMarkdown(path.read_text("utf-8"))
        document.setDocumentMargin(16)
        for block in _blocks(document):
            self._style(block)
        for frame in document.rootFrame().childFrames():
            table = frame.format().toTableFormat()
            table.setBorderBrush(self.palette().mid())
            table.setCellPadding(5)
            table.setBottomMargin(10)
            table.setWidth(QTextLength(QTextLength.Type.PercentageLength, 100))
            frame.setFormat(table)

    def _style(self, block: QTextBlock) -> None:
        cursor, spacing = QTextCursor(block), block.blockFormat()
        if spacing.headingLevel():
            spacing.setTopMargin(18)
            spacing.setBottomMargin(8)
            cursor.setBlockFormat(spacing)
        cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
        if block.text() == "\ufffc" and (picture := cursor.charFormat().toImageFormat()).isValid():
            # Qt would scale it without smoothing.
            image, density = QImage(self._path.parent / picture.name()), self.devicePixelRatio()
            width = min(image.width(), self.width() - self.pages.width() - _MARGINS)
            image = image.scaledToWidth(round(width * density), Qt.TransformationMode.SmoothTransformation)
            self.text.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), image)
            picture.setWidth(width)
            cursor.setCharFormat(picture)

    def _follow(self, link: QUrl) -> None:
        path = (self._path.parent / link.path()).resolve() if link.path() else self._path.resolve()
        if not link.scheme() and path in (known := [each.resolve() for each in self._paths]):
            self.pages.setCurrentRow(known.index(path))
            for block in _blocks(self.text.document()):
                if block.blockFormat().headingLevel() and anchor_of(block.text()) == link.fragment():
                    top = self.text.document().documentLayout().blockBoundingRect(block).top()
                    self.text.verticalScrollBar().setValue(round(top))

    def _find_next(self) -> None:
        """On this page, and then on those that follow."""
        wanted, row, count = self.search.text().strip(), self.pages.currentRow(), len(self._paths)
        if wanted and not self.text.find(wanted):
            for place in (each % count for each in range(row + 1, row + count + 1)):
                if wanted.casefold() in self._paths[place].read_text("utf-8").casefold():
                    self.pages.setCurrentRow(place)
                    self.text.moveCursor(QTextCursor.MoveOperation.Start)
                    if self.text.find(wanted):
                        return


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _blocks(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]
