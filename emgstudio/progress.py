"""How long work reports where it stands, and how it is cancelled."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass


class Cancelled(Exception):
    """Raised inside long work at its first report after `Progress.cancel`."""


@dataclass(frozen=True)
class Report:
    fraction: float
    message: str
    preview: object = None
    """An unfinished result that a view may draw, such as the part of a search that is done."""


class Progress:
    """Follows long work, and cancels it. Pass one as `progress` to any function that takes it.

    Parameters
    ----------
    on_report
        Called on the working thread with each report, which has a `fraction` from 0 to 1 and a `message`.

    Examples
    --------
    >>> import emgstudio
    >>> reports = []
    >>> recording = emgstudio.simulate_needle(duration_s=1).recording
    >>> found = emgstudio.analyse_needle(recording, progress=emgstudio.Progress(reports.append))
    >>> reports[0].message
    'Filtering'
    """

    def __init__(self, on_report: Callable[[Report], None] | None = None) -> None:
        self._on_report = on_report
        self._cancelled = threading.Event()

    def cancel(self) -> None:
        """Make the work raise `Cancelled` at its next report. Any thread may call this."""
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def report(self, fraction: float, message: str, preview: object = None) -> None:
        if self.cancelled:
            raise Cancelled
        if self._on_report:
            self._on_report(Report(fraction, message, preview))

    def part(self, start: float, stop: float, message: str | None = None) -> Progress:
        """Progress for a step that fills `start` to `stop` of this work.

        With `message`, the step's own messages and previews are hidden behind it.
        """

        def forward(report: Report) -> None:
            fraction = start + (stop - start) * report.fraction
            self.report(fraction, message or report.message, None if message else report.preview)

        step = Progress(forward)
        step._cancelled = self._cancelled
        return step
