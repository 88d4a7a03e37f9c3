import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QMainWindow,
    QMenu,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
    QWidget,
)

from tests.tour import scenes

SETTINGS = QAbstractSpinBox, QComboBox, QCheckBox
CONTROLS = *SETTINGS, QAbstractButton, QLineEdit, QAbstractItemView, QPlainTextEdit, QTextEdit
PARTS_OF = QAbstractSpinBox, QComboBox, QAbstractItemView, QTabBar


def tab_chain(view):
    chain, widget = set(), view.nextInFocusChain()
    while widget is not view:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            chain.add(widget)
        widget = widget.nextInFocusChain()
    return chain


def faults(view):
    reachable = tab_chain(view)
    for widget in view.findChildren(QWidget):
        if not widget.isVisible() or isinstance(widget, QHeaderView) or isinstance(widget.parent(), PARTS_OF):
            continue
        name = QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)
        name = widget.accessibleName() if isinstance(widget, QComboBox) else name  # Qt gives its value on Linux.
        what = f"{type(widget).__name__} {name!r}"
        if isinstance(widget, (*CONTROLS, QGraphicsView)) and not name:
            yield f"{what} has no name"
        if isinstance(widget, SETTINGS) and not widget.toolTip():
            yield f"{what} has no tooltip"
        in_group = isinstance(widget, QAbstractButton) and widget.autoExclusive()
        names_its_key = isinstance(widget, QAbstractButton) and re.search(r" \(\w{1,5}\)$", widget.text())
        if isinstance(widget, CONTROLS) and widget not in reachable and not (in_group or names_its_key):
            yield f"{what} cannot be reached by Tab"
    size = view.minimumSizeHint() if isinstance(view, QMainWindow) else view.size()
    if size.width() > 1350 or size.height() > 690:  # A title bar and a task bar take the rest of 1366 x 768.
        yield f"it needs {size.width()} x {size.height()}"


def test_every_view_fits_and_its_controls_are_named_explained_and_within_reach_of_the_keys(user, driver, tmp_path):
    found, seen = {}, []
    for name, view in scenes(user.window, tmp_path, pace=0.05):
        found |= dict.fromkeys(set(faults(view)) - set(found), name)
        seen.append(name)
    assert not found, "\n".join(f"{view}: {fault}" for fault, view in found.items())
    assert len(seen) > 30


def test_each_menu_has_a_letter_of_its_own(user):
    titles = [menu.title() for menu in user.window.findChildren(QMenu) if menu.parent() is user.window]
    letters = [title.partition("&")[2][0].lower() for title in titles if "recent" not in title]
    assert len(letters) == len(set(letters)) > 5
