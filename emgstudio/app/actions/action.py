"""What an action is."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    help: str
    run: Callable[[], object]
    enabled: Callable[[], object] = lambda: True
    key: str = ""
