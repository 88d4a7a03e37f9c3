"""What an action is, and the kinds of file that several ask for."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QWidget

from emgstudio.app.common import dialogs
from emgstudio.files.readers.format_detection import SUFFIXES

PATTERNS = " ".join(f"*{suffix}" for suffix in SUFFIXES)
RECORDINGS = f"Recordings and manifests ({PATTERNS});;All files (*)"


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    help: str
    run: Callable[[], object]
    enabled: Callable[[], object] = lambda: True
    key: str = ""


LINE = Action("", "", "", lambda: None)
"""Parts a menu's groups."""

Chooser = Callable[[str, Callable[[Path], None]], Callable[[], None]]


def choosers(window: QWidget) -> tuple[Chooser, Chooser]:
    """To open and to save. Each makes an action's `run` from the kinds of file and what to do with the one chosen."""

    def chooser(to_save: bool) -> Chooser:
        return lambda kinds, then: lambda: dialogs.choose_file(window, kinds, then, to_save)

    return chooser(to_save=False), chooser(to_save=True)
