"""Clusterings sort candidates into motor units."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from emgstudio.lazy_imports import Table

if TYPE_CHECKING:
    from emgstudio.needle.preprocessing.signal import NeedleSignal
    from emgstudio.needle.settings import NeedleSettings
    from emgstudio.progress import Progress
    from emgstudio.recording import Indices, Samples


class Clustering(Protocol):
    def __call__(
        self, signal: NeedleSignal, peaks: Indices, settings: NeedleSettings, progress: Progress
    ) -> list[Samples]:
        """The firing times of each unit, in seconds."""


CLUSTERINGS: Table[Clustering] = Table(
    "clustering", __name__, {"templates": "templates.clustering:cluster", "euclidean": "euclidean:cluster"}
)
