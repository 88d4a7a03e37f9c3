"""Dialogs. None runs an event loop of its own, so jobs and live runs go on behind them."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QInputDialog,
    QMessageBox,
    QWidget,
)

from emgstudio.app.common.state.ui import Confirmation, ImportQuestion, Question, SaveQuestion, TextQuestion, UiState
from emgstudio.app.common.widgets.import_dialog import ImportDialog

_HARMLESS = ("Save", "Recover", "Another site")


class FolderMemory(QObject):
    """As a child of the window, it lets every file dialog begin where the last one of its kind ended."""

    def __init__(self, window: QWidget, ui: UiState) -> None:
        super().__init__(window)
        self._ui = ui

    def attend(self, dialog: QFileDialog, purpose: str) -> None:
        def note(names: list[str]) -> None:
            self._ui.folders[purpose] = Path(names[0]).parent

        known = self._ui.folders
        if folder := next((each for each in (known.get(purpose), *known.values()) if each and each.is_dir()), None):
            dialog.setDirectory(str(folder))
        dialog.filesSelected.connect(note)


def _file_dialog(parent: QWidget, kinds: str, purpose: str) -> QFileDialog:
    dialog = QFileDialog(parent, purpose.capitalize(), filter=kinds)
    if memory := parent.window().findChild(FolderMemory):
        memory.attend(dialog, purpose)
    return dialog


def choose_file(parent: QWidget, kinds: str, then: Callable[[Path], None], to_save: bool = False) -> None:
    dialog = _file_dialog(parent, kinds, "save" if to_save else "open")
    if to_save:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

        def follow_suffix(kind: str) -> None:
            dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", kind)[0])

        follow_suffix(kinds)
        dialog.filterSelected.connect(follow_suffix)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    show(dialog)


def choose_files(parent: QWidget, kinds: str, then: Callable[[list[Path]], None]) -> None:
    dialog = _file_dialog(parent, kinds, "open")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.filesSelected.connect(lambda names: then([Path(name) for name in names]))
    show(dialog)


def choose_folder(parent: QWidget, start: Path, then: Callable[[Path], None]) -> None:
    dialog = QFileDialog(parent, "Choose a folder", str(start))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    show(dialog)


def ask(parent: QWidget, question: Question) -> None:
    if isinstance(question, SaveQuestion):
        choose_file(parent, question.kinds, question.answer, to_save=True)
    elif isinstance(question, ImportQuestion):
        show(ImportDialog(parent, question))
    elif isinstance(question, TextQuestion):
        show(_input(parent, question))
    else:
        show(_confirmation(parent, question))


def _input(parent: QWidget, question: TextQuestion) -> QInputDialog:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("EMG Studio")
    dialog.setLabelText(question.text)
    if question.choices:
        dialog.setComboBoxItems(question.choices)
    if question.current:
        dialog.setTextValue(question.current)
    dialog.textValueSelected.connect(question.answer)
    return dialog


def _confirmation(parent: QWidget, question: Confirmation) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, "EMG Studio", question.text, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for text, proceed in question.choices.items():
        role = QMessageBox.ButtonRole.AcceptRole if text in _HARMLESS else QMessageBox.ButtonRole.DestructiveRole
        box.addButton(text, role).clicked.connect(lambda _=False, proceed=proceed: proceed())
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)
    return box


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
