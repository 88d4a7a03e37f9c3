"""Long work on worker threads. The GUI thread polls, so every callback runs on it and no worker touches a widget."""

import functools
import threading
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from emgstudio.progress import Cancelled, Progress, Report

T = TypeVar("T")
OnFailure = Callable[[Exception], None]


class Job(Generic[T]):
    def __init__(
        self, title: str, work: Callable[[Progress], T], on_done: Callable[[T], None], on_failure: OnFailure
    ) -> None:
        self.report = Report(0.0, title)
        self._began = time.perf_counter()
        self.preview: object = None
        self.progress = Progress(self._note)
        self.on_failure = on_failure
        self.deliver: Callable[[], None] | None = None
        # Not a daemon: a file that is being saved is finished even if the window closes.
        threading.Thread(target=self._run, args=(work, on_done), name="job").start()

    @property
    def age_s(self) -> float:
        return time.perf_counter() - self._began

    def _note(self, report: Report) -> None:
        self.report = report
        if report.preview is not None:
            self.preview = report.preview

    def _run(self, work: Callable[[Progress], T], on_done: Callable[[T], None]) -> None:
        try:
            self.deliver = functools.partial(on_done, work(self.progress))
        except Exception as error:
            self.deliver = functools.partial(self.on_failure, error)


class Jobs:
    """At most one job per key: a new one drops the last, whose result is then never delivered."""

    def __init__(self, on_failure: OnFailure, on_change: Callable[[], None]) -> None:
        self.running: dict[str, Job[Any]] = {}
        self._on_failure, self._on_change = on_failure, on_change

    def start(
        self,
        key: str,
        title: str,
        work: Callable[[Progress], T],
        on_done: Callable[[T], None],
        on_failure: OnFailure | None = None,
    ) -> None:
        self.drop(key)
        self.running[key] = Job(title, work, on_done, on_failure or self._on_failure)
        self._on_change()

    def drop(self, *keys: str) -> None:
        for key in keys:
            if job := self.running.pop(key, None):
                job.progress.cancel()
                self._on_change()

    def cancel_all(self) -> None:
        """The user's Cancel. Each job fails at once with `Cancelled`, and its thread ends at its next report."""
        for key, job in list(self.running.items()):
            self.drop(key)
            job.on_failure(Cancelled())

    def poll(self) -> None:
        for key, job in list(self.running.items()):
            if job.deliver and self.running.get(key) is job:
                del self.running[key]
                self._on_change()
                job.deliver()
