"""The open recording."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from emgstudio.app.state.desk import Desk, DetailsQuestion
from emgstudio.dsp.envelope import Envelope
from emgstudio.dsp.quality import quality_warnings
from emgstudio.files.readers import overrule, read
from emgstudio.needle.scoring import Firings
from emgstudio.progress import Progress
from emgstudio.recording import Recording
from emgstudio.simulation.needle import simulate_needle


@dataclass(frozen=True, eq=False)
class Opened:
    whole: Recording
    rows: tuple[int, ...]
    recording: Recording
    """The channels in use: `rows` of `whole`."""
    envelope: Envelope
    warnings: tuple[str, ...]
    truth: Firings | None
    path: Path | None

    @classmethod
    def of(
        cls, whole: Recording, rows: tuple[int, ...] = (), truth: Firings | None = None, path: Path | None = None
    ) -> Opened:
        recording = whole.pick(rows) if 0 < len(rows) < whole.channel_count else whole
        envelope = Envelope(recording.samples, recording.rate_hz)
        warnings = (*recording.warnings, *quality_warnings(recording))
        return cls(whole, rows or tuple(range(whole.channel_count)), recording, envelope, warnings, truth, path)


class Recordings:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.opened: Opened | None = None

    def open(self, path: Path, then: Callable[[], None] = lambda: None) -> None:
        def work(progress: Progress, rate_hz: float | None, unit: str | None) -> Opened:
            return Opened.of(read(path, rate_hz=rate_hz, unit=unit, progress=progress), path=path)

        def take(opened: Opened) -> None:
            self._take(opened)
            then()

        self._desk.read("recording", f"Opening {path.name}", work, take)

    def open_demo(self) -> None:
        def work() -> Opened:
            muscle = simulate_needle()
            return Opened.of(muscle.recording, truth=muscle.firings_s)

        self._replace("Simulating a muscle", work)

    def pick_channels(self, rows: tuple[int, ...]) -> None:
        if (opened := self.opened) and rows:
            self._replace("Picking channels", lambda: Opened.of(opened.whole, rows, opened.truth, opened.path))
        else:
            self._desk.tell("At least one channel stays in use. Tick another before you clear this one.")

    def ask_details(self) -> None:
        if not (opened := self.opened):
            return
        whole = opened.whole

        def answer(rate_hz: float, unit: str | None) -> None:
            self._replace(
                "Applying the rate and unit",
                lambda: Opened.of(overrule(whole, rate_hz, unit), opened.rows, path=opened.path),
            )

        text = f"The rate and unit of the numbers in {whole.name}. The file itself is not changed."
        self._desk.ask(DetailsQuestion(text, answer, whole.rate_hz))

    def _replace(self, title: str, work: Callable[[], Opened]) -> None:
        self._desk.tell(None)
        self._desk.jobs.start("recording", title, lambda _: work(), self._take)

    def _take(self, opened: Opened) -> None:
        self.opened = opened
