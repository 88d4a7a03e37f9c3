"""The protocol of a live source."""

import threading
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Protocol

from emgstudio.gesture.layout import Channels
from emgstudio.gesture.model import GestureModel
from emgstudio.recording import Samples, Span


@dataclass(frozen=True, eq=False)
class Block:
    samples: Samples
    """``(channels, samples)``, following on from the last block."""
    spans: tuple[Span, ...] = ()
    """Labels that have become known, in seconds from the start of the stream. They may lie ahead."""


class Source(Channels, Protocol):
    @property
    def simulated(self) -> bool: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...

    def blocks(self, stop: threading.Event) -> Generator[Block, None, None]:
        """Open, yield blocks as they come, and release. Runs on one thread, and ends soon after `stop` is set."""


@dataclass(frozen=True)
class SourceRequest:
    """The decoder that will listen, and the user's word on the rate, unit and channels."""

    model: GestureModel
    rate_hz: float | None = None
    unit: str | None = None
    channels: Sequence[str] | None = None


class Opener(Protocol):
    def __call__(self, address: str, request: SourceRequest) -> Source:
        """`address` is what follows the colon in ``name:address``."""
