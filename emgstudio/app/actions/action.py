"""What an action is, and the kinds of file that several ask for."""

from collections.abc import Callable
from dataclasses import dataclass

from emgstudio.files.readers.kinds import SUFFIXES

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
