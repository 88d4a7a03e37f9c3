"""Undo and redo over immutable values."""

from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class History(Generic[T]):
    def __init__(self, first: T) -> None:
        self._values = [first]
        self._place = 0

    @property
    def current(self) -> T:
        return self._values[self._place]

    @property
    def can_undo(self) -> bool:
        return self._place > 0

    @property
    def can_redo(self) -> bool:
        return self._place < len(self._values) - 1

    def __iter__(self) -> Iterator[T]:
        return iter(self._values)

    def past(self) -> list[T]:
        """The values up to the current one."""
        return self._values[: self._place + 1]

    def push(self, value: T) -> None:
        self._place += 1
        self._values[self._place :] = [value]

    def undo(self) -> None:
        self._place -= self.can_undo

    def redo(self) -> None:
        self._place += self.can_redo
