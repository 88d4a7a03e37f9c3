"""A read-only table of text."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTableView

Index = QModelIndex | QPersistentModelIndex

_PADDING = 14
_WIDEST = 260


class TextTable(QTableView):
    def __init__(self, name: str, titles: Sequence[str]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._model = _Model(titles, self)
        self.setModel(self._model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    @property
    def rows(self) -> Sequence[Sequence[str]]:
        return self._model.rows

    def show_rows(self, rows: Sequence[Sequence[str]], current: int | None = None) -> None:
        if rows != self._model.rows:
            self._model.beginResetModel()
            self._model.rows = rows
            self._model.endResetModel()
            # Measured here, as Qt would ask Python several things about every cell.
            for column, cells in enumerate(zip(self._model.titles, *rows, strict=True)):
                longest = max((line for cell in cells for line in cell.split("\n")), key=len)
                self.setColumnWidth(column, min(self.fontMetrics().horizontalAdvance(longest) + _PADDING, _WIDEST))
        if current is None:
            self.clearSelection()
        elif [each.row() for each in self.selectionModel().selectedRows()] != [current]:
            self.selectRow(current)

    def show_table(self, titles: Sequence[str], rows: Sequence[Sequence[str]], current: int | None = None) -> None:
        if titles != self._model.titles:
            self._model.beginResetModel()
            self._model.titles, self._model.rows = titles, ()
            self._model.endResetModel()
        self.show_rows(rows, current)

    def fit_height(self) -> None:
        """For a table of a few rows, all of which should show."""
        rows = len(self.rows) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + 12)


class _Model(QAbstractTableModel):
    def __init__(self, titles: Sequence[str], parent: TextTable) -> None:
        super().__init__(parent)
        self.titles = titles
        self.rows: Sequence[Sequence[str]] = ()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.titles)

    def data(self, index: Index, role: int = 0) -> str | None:
        return None if role else self.rows[index.row()][index.column()]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> str | None:
        return None if role or orientation == Qt.Orientation.Vertical else self.titles[section]
