"""One thread owns the source and only reads. Each consumer gets every block, in order, on a thread of its own."""

import contextlib
import dataclasses
import queue
import threading
from collections.abc import Callable, Sequence

from emgstudio.errors import SettingError
from emgstudio.sources.source import Block, Source

Consumer = Callable[[Block], None]


class Stream:
    """Starts at once, and runs until the source ends, `seconds` of signal have come, or `stop` is called.

    `finish` runs when every consumer is done, however the stream ended.
    """

    def __init__(
        self,
        source: Source,
        consumers: Sequence[Consumer],
        seconds: float | None = None,
        finish: Callable[[], None] = lambda: None,
        stop: threading.Event | None = None,
    ) -> None:
        if seconds is not None and not 0 < seconds < float("inf"):
            raise SettingError(f"A run of {seconds:g} s holds no signal. Give a time above zero.")
        self.source = source
        self.error: Exception | None = None
        self.count = 0
        """Of the samples so far, with those that were lost."""
        self.fault: str | None = None
        """Why there is no signal just now."""
        self.faults: list[tuple[float, str]] = []
        """When the signal failed, in seconds, and why."""
        self._limit = None if seconds is None else max(1, round(seconds * source.rate_hz))
        self._stop, self._ended = stop or threading.Event(), threading.Event()
        # Unbounded, so that a slow consumer falls behind but never loses samples.
        self._queues: list[queue.SimpleQueue[Block | None]] = [queue.SimpleQueue() for _ in consumers]
        self._feeders = [
            threading.Thread(target=self._feed, args=pair, name="consumer", daemon=True)
            for pair in zip(consumers, self._queues, strict=True)
        ]
        for thread in (*self._feeders, threading.Thread(target=self._run, args=[finish], name="source", daemon=True)):
            thread.start()

    @property
    def running(self) -> bool:
        """False once the source is released, and every block that was read has been consumed."""
        return not self._ended.is_set()

    @property
    def backlog(self) -> int:
        """How many blocks the slowest consumer is behind."""
        return max((waiting.qsize() for waiting in self._queues), default=0)

    def stop(self) -> None:
        self._stop.set()

    def wait(self, timeout_s: float | None = None) -> bool:
        return self._ended.wait(timeout_s)

    def _run(self, finish: Callable[[], None]) -> None:
        self._guarded(self._read)
        for waiting in self._queues:
            waiting.put(None)
        for feeder in self._feeders:
            feeder.join()
        self._guarded(finish)
        self._ended.set()

    def _read(self) -> None:
        with contextlib.closing(self.source.blocks(self._stop)) as blocks:
            for block in blocks:
                if self._limit is not None:
                    block = dataclasses.replace(block, samples=block.samples[:, : self._limit - self.count])
                for waiting in self._queues:
                    waiting.put(block)
                if block.fault and not self.fault:
                    self.faults.append((self.count / self.source.rate_hz, block.fault))
                self.count += block.samples.shape[1]
                if block.fault or block.samples.size:
                    self.fault = block.fault
                if self.count == self._limit:
                    return

    def _feed(self, consumer: Consumer, waiting: queue.SimpleQueue[Block | None]) -> None:
        def consume() -> None:
            for block in iter(waiting.get, None):
                consumer(block)

        self._guarded(consume)

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            work()
        except Exception as error:
            self.error = self.error or error
            self.stop()
