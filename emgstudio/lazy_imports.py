"""Imports that wait for their first use, so that the window and `--help` come up at once."""

import importlib
import threading
from collections.abc import Iterator, Mapping
from types import ModuleType
from typing import Any, Generic, TypeVar

from emgstudio.errors import SettingError

T = TypeVar("T")

# Two threads that enter SciPy's or scikit-learn's circular imports from different ends can deadlock.
_importing = threading.RLock()


def _load(module: str) -> ModuleType:
    with _importing:
        return importlib.import_module(module)


class LazyModule:
    """Stands in for a heavy module until one of its names is needed."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._module: ModuleType | None = None

    def __getattr__(self, attribute: str) -> Any:
        if self._module is None:
            self._module = _load(self._name)
        return getattr(self._module, attribute)


class Table(Generic[T]):
    """Implementations by name, each given as ``module:attribute`` within `package`. The first is the default."""

    def __init__(self, kind: str, package: str, entries: Mapping[str, str]) -> None:
        self._kind = kind
        self._package = package
        self._entries = dict(entries)

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    @property
    def default(self) -> str:
        return next(iter(self))

    def __getitem__(self, name: str) -> T:
        if name not in self._entries:
            raise SettingError(f"There is no {self._kind} called {name!r}. Choose from: {', '.join(self)}.")
        module, attribute = self._entries[name].split(":")
        return getattr(_load(f"{self._package}.{module}"), attribute)
