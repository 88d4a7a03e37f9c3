"""Every action is declared once. Its menu item, key, buttons and help all come from that."""

import functools

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QPushButton

from emgstudio.app.common.action import LINE, Action
from emgstudio.app.common.widgets.controls import finish_typing
from emgstudio.app.shell.help import dialogs as notes
from emgstudio.app.shell.menus import declare
from emgstudio.app.shell.recent_files import RecentMenu
from emgstudio.app.shell.state.workspace import Workspace


class Actions:
    def __init__(self, window: QMainWindow, space: Workspace) -> None:
        self._actions: dict[str, tuple[Action, QAction]] = {}
        for title, actions in declare(window, space, lambda: notes.list_keys(window, self.keys())).items():
            menu = QMenu(title, window, toolTipsVisible=True)
            window.menuBar().addMenu(menu)
            for action in actions:
                if action.name == LINE.name:
                    menu.addSeparator()
                    continue
                item = QAction(action.text, window)
                item.setShortcut(QKeySequence(action.key))
                item.setToolTip(f"{action.help} ({action.key})" if action.key else action.help)
                item.triggered.connect(functools.partial(_run, window, action))
                menu.addAction(item)
                self._actions[action.name] = action, item
                if action.name == "open":
                    menu.addMenu(RecentMenu(window, space))

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name][1]

    def keys(self) -> list[tuple[str, str, str]]:
        """Each key as this system spells it, with its action's text and help."""
        native = QKeySequence.SequenceFormat.NativeText
        return [
            (item.shortcut().toString(native), each.text, each.help)
            for each, item in self._actions.values()
            if each.key
        ]

    def refresh(self) -> None:
        for action, item in self._actions.values():
            item.setEnabled(bool(action.enabled()))

    def button(self, name: str, text: str | None = None, primary: bool = False) -> QPushButton:
        item = self[name]
        button = QPushButton(text or item.text())
        button.setObjectName(name)
        button.setProperty("primary", primary)
        button.setToolTip(item.toolTip())
        button.setAccessibleName(item.text().rstrip("…"))
        button.setEnabled(item.isEnabled())
        button.clicked.connect(item.trigger)
        item.enabledChanged.connect(button.setEnabled)
        return button


def _run(window: QMainWindow, action: Action, _checked: bool = False) -> None:
    finish_typing(window)
    if action.enabled():  # A quick second key press can come before the next refresh.
        action.run()
