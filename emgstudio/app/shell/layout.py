"""The window's size, and each panel's splitters and folds, as plain values."""

import contextlib
from typing import Any

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QSplitter, QToolButton, QWidget

from emgstudio.files.access import DAMAGE


def layout_of(part: QWidget) -> Any:
    if part.isWindow():
        return _text(part.saveGeometry())
    return {
        "splitters": [_text(each.saveState()) for each in part.findChildren(QSplitter)],
        "unfolded": [each.isChecked() for each in part.findChildren(QToolButton, "fold")],
    }


def lay_out(part: QWidget, layout: Any) -> None:
    """Qt moves a window back onto a screen that is there. A layout that is None or damaged changes nothing."""
    with contextlib.suppress(*DAMAGE):
        if part.isWindow():
            part.restoreGeometry(QByteArray.fromBase64(layout.encode()))
            return
        for splitter, state in zip(part.findChildren(QSplitter), layout["splitters"], strict=False):
            splitter.restoreState(QByteArray.fromBase64(state.encode()))
        for fold, unfolded in zip(part.findChildren(QToolButton, "fold"), layout["unfolded"], strict=False):
            fold.setChecked(bool(unfolded))


def _text(state: QByteArray) -> str:
    return bytes(state.toBase64().data()).decode()
