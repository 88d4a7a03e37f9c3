"""Live decisions."""

import contextlib
import queue
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass

from emgstudio.gesture.model import Decision, GestureModel
from emgstudio.live.stream import Stream
from emgstudio.recording import Recording
from emgstudio.sources import SOURCES
from emgstudio.sources.replay import Replay
from emgstudio.sources.source import Block, Source, SourceRequest

_POLL_S = 0.05


@dataclass(frozen=True, kw_only=True)
class LiveDecision(Decision):
    compute_ms: float


class Decoding:
    """A consumer that hands each decision to `on_decision`, on its own thread."""

    def __init__(self, model: GestureModel, source: Source, on_decision: Callable[[LiveDecision], None]) -> None:
        self._decisions = model.stream(source)
        self._on_decision = on_decision
        self.warnings = (*source.warnings, *self._decisions.warnings)

    def __call__(self, block: Block) -> None:
        began = time.perf_counter()
        decisions = self._decisions.push(block.samples)
        elapsed_ms = 1000 * (time.perf_counter() - began)
        for decision in decisions:
            self._on_decision(LiveDecision(**vars(decision), compute_ms=elapsed_ms / len(decisions)))


def open_source(description: str, request: SourceRequest) -> Source:
    name, _, address = description.partition(":")
    return SOURCES[name](address, request)


def decode_live(
    model: GestureModel, source: str | Recording | Source = "simulated", *, seconds: float | None = None
) -> Generator[LiveDecision, None, None]:
    """Decisions as they come, from ``simulated``, ``file:PATH`` or a recording replayed in real time."""
    if isinstance(source, str):
        source = open_source(source, SourceRequest(model))
    elif isinstance(source, Recording):
        source = Replay(source)
    waiting: queue.SimpleQueue[LiveDecision] = queue.SimpleQueue()
    stream = Stream(source, [Decoding(model, source, waiting.put)], seconds)
    try:
        while stream.running or not waiting.empty():
            with contextlib.suppress(queue.Empty):
                yield waiting.get(timeout=_POLL_S)
    finally:
        stream.stop()
        stream.wait()
    if stream.error:
        raise stream.error
