"""The dialog that names a row of the findings table."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from emgstudio.app.common.widgets.controls import choice, offer, row
from emgstudio.app.common.widgets.form_dialog import FormDialog
from emgstudio.errors import SettingError
from emgstudio.needle.examination.muscle_names import Side, anatomy_of, find_muscles, side_of, with_side, without_side

_SIDES: dict[str, Side | None] = {"Side…": None, "Left": "left", "Right": "right", "No side": None}


class MuscleDialog(FormDialog):
    def __init__(self, parent: QWidget, title: str, verb: str, take: Callable[[str], None], name: str = "") -> None:
        super().__init__(parent, title, verb)
        self._take = take
        self._names: list[str] = []
        self.search = QLineEdit(placeholderText="Side and muscle, nerve or root, such as: l tib ant")
        self.search.setAccessibleName("Muscle")
        self.side, self.matches = choice("Side", "Or type left or right with the name"), QListWidget()
        self.matches.setAccessibleName("Muscles")
        offer(self.side, list(_SIDES), 0)
        self.setMinimumWidth(560)
        self.add(row(self.search, self.side, stretches=(4, 1)), self.matches)
        self.search.textChanged.connect(self._find)
        self.matches.itemDoubleClicked.connect(lambda _: self.ok.click())
        self.search.setText(name)
        self._find(name)
        self.search.selectAll()
        self.search.setFocus()

    def apply(self) -> None:
        if self.matches.currentRow() < 0:
            raise SettingError("No muscle is chosen. Type a few letters of its name.")
        if not self.side.currentIndex():
            self.side.setFocus()
            raise SettingError("The side is not given. Choose it, or type left or right with the name.")
        self._take(with_side(self._names[self.matches.currentRow()], _SIDES[self.side.currentText()]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down reach the list while the search has the focus."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.matches.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _find(self, typed: str) -> None:
        if side := side_of(typed):
            self.side.setCurrentText(side.capitalize())
        bare = "" if typed.strip().casefold() in ("l", "r", "left", "right") else without_side(typed).strip()
        found = find_muscles(bare)
        own = [bare] if bare and not (found and anatomy_of(bare)) else []
        self._names = [*(each.name for each in found), *own]
        self.matches.clear()
        self.matches.addItems([f"{each.name}  ·  {each.nerve}, {each.roots}" for each in found])
        self.matches.addItems([f"{name}  ·  as typed" for name in own])
        self.matches.setCurrentRow(0 if bare else -1)
