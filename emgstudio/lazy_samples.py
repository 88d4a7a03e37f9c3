"""Samples that stay in their file until they are asked for."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Fetch = Callable[[Sequence[int], int, int], NDArray[np.floating]]
"""Takes rows, a start and a stop, and gives ``(rows, samples)``."""


class LazySamples:
    """Stands in for a ``(channels, samples)`` array. ``[row]`` and ``[:, start:stop]`` read; ``[rows]`` does not."""

    ndim = 2

    def __init__(self, fetch: Fetch, rows: Sequence[int], count: int) -> None:
        self._fetch, self._rows = fetch, list(rows)
        self.shape, self.size = (len(rows), count), len(rows) * count

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[NDArray[np.floating]]:
        return (self[row] for row in range(len(self)))

    def __getitem__(self, key: int | list[int] | tuple[int | slice, slice]) -> Any:
        if isinstance(key, list):
            return LazySamples(self._fetch, [self._rows[row] for row in key], self.shape[1])
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        start, stop, _ = columns.indices(self.shape[1])
        if isinstance(rows, slice):
            return self._fetch(self._rows[rows], start, max(start, stop))
        return self._fetch([self._rows[rows]], start, max(start, stop))[0]

    def __array__(self, *_: object, **__: object) -> NDArray[np.floating]:
        return self[:, :]
