"""Undo and redo over immutable values."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

T = TypeVar("T")

_numbers = itertools.count()


@dataclass(frozen=True)
class Step:
    """One action of the clinician's, and where they were when they made it. Several histories may share it."""

    selected: tuple[int, ...] = ()
    order: tuple[int, ...] = ()
    """Of the units' cards. Empty where the action leaves it alone."""
    number: int = field(default_factory=_numbers.__next__)


class History(Generic[T]):
    def __init__(self, first: T) -> None:
        self._values = [first]
        self._steps: list[Step] = []
        self._place = 0

    @property
    def current(self) -> T:
        return self._values[self._place]

    def peek(self, steps: int) -> T | None:
        """The value that many steps ahead, or back if negative."""
        return self._values[self._place + steps] if 0 <= self._place + steps < len(self._values) else None

    def step_towards(self, direction: int) -> Step | None:
        """The one that an undo, -1, would take back, or a redo, 1, would make again."""
        return None if self.peek(direction) is None else self._steps[self._place + min(direction, 0)]

    def highest(self, key: Callable[[T], int]) -> int:
        """Over the values that were undone too."""
        return max(map(key, self._values))

    def push(self, value: T, step: Step) -> None:
        self._steps[self._place :] = [step]
        self._place += 1
        self._values[self._place :] = [value]

    def move(self, steps: int) -> None:
        if self.peek(steps) is not None:
            self._place += steps
