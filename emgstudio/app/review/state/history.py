"""Undo and redo over immutable values."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class History(Generic[T]):
    def __init__(self, first: T) -> None:
        self._values = [first]
        self._place = 0

    @property
    def current(self) -> T:
        return self._values[self._place]

    def peek(self, steps: int) -> T | None:
        """The value that many steps ahead, or back if negative."""
        return self._values[self._place + steps] if 0 <= self._place + steps < len(self._values) else None

    def highest(self, key: Callable[[T], int]) -> int:
        """Over the values that were undone too."""
        return max(map(key, self._values))

    def push(self, value: T) -> None:
        self._place += 1
        self._values[self._place :] = [value]

    def move(self, steps: int) -> None:
        if self.peek(steps) is not None:
            self._place += steps
