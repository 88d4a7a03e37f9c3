"""One thread owns the source and only reads. Each consumer gets every block, in order, on a thread of its own."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Callable, Sequence

from emgstudio.errors import SettingError
from emgstudio.sources.source import Block, Source

Consumer = Callable[[Block], None]


class Stream:
    """Starts at once, and runs until the source ends, `seconds` of signal have come, or `stop` is called."""

    def __init__(self, source: Source, consumers: Sequence[Consumer], seconds: float | None = None) -> None:
        if seconds is not None and not 0 < seconds < float("inf"):
            raise SettingError(f"A run of {seconds:g} s holds no signal. Give a time above zero.")
        self.source = source
        self.error: Exception | None = None
        self._limit = None if seconds is None else round(seconds * source.rate_hz)
        self._stop = threading.Event()
        # Unbounded, so that a slow consumer falls behind but never loses samples.
        self._queues: list[queue.SimpleQueue[Block | None]] = [queue.SimpleQueue() for _ in consumers]
        self._threads = [threading.Thread(target=self._read, name="source", daemon=True)] + [
            threading.Thread(target=self._feed, args=pair, name="consumer", daemon=True)
            for pair in zip(consumers, self._queues, strict=True)
        ]
        for thread in self._threads:
            thread.start()

    @property
    def running(self) -> bool:
        """False once every block that was read has been consumed."""
        return any(thread.is_alive() for thread in self._threads)

    def stop(self) -> None:
        self._stop.set()

    def wait(self) -> None:
        for thread in self._threads:
            thread.join()

    def _read(self) -> None:
        count = 0
        try:
            with contextlib.closing(self.source.blocks(self._stop)) as blocks:
                for block in blocks:
                    wanted = block.samples if self._limit is None else block.samples[:, : self._limit - count]
                    for waiting in self._queues:
                        waiting.put(Block(wanted, block.spans))
                    count += wanted.shape[1]
                    if count == self._limit:
                        return
        except Exception as error:
            self._fail(error)
        finally:
            for waiting in self._queues:
                waiting.put(None)

    def _feed(self, consumer: Consumer, waiting: queue.SimpleQueue[Block | None]) -> None:
        try:
            for block in iter(waiting.get, None):
                consumer(block)
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        self.error = self.error or error
        self.stop()
