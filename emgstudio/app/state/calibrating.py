"""The labelled trials, and the decoder that is calibrated on them."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emgstudio.app.state.desk import Desk
from emgstudio.dsp.envelope import Envelope
from emgstudio.dsp.wavelets import Angles, wavelet_function
from emgstudio.files.emgmodel import save_model
from emgstudio.files.manifest import read_trials
from emgstudio.gesture.calibration import Calibration, calibrate
from emgstudio.gesture.search import WaveletSearch
from emgstudio.gesture.settings import GestureSettings
from emgstudio.gesture.trials import Trial, recording_warnings, subjects_of, trials_from_spans
from emgstudio.progress import Progress
from emgstudio.recording import Recording, Samples, Span
from emgstudio.simulation.surface import simulate_gestures


@dataclass(frozen=True, eq=False)
class TrialSet:
    """The trials of a file, and the subject among them whose decoder is wanted."""

    name: str
    every: list[Trial]
    subject: str | None
    """None for all subjects together."""
    chosen: list[Trial]
    sample: Recording
    """The first chosen recording, with its trials as spans."""
    envelope: Envelope
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, name: str, every: list[Trial], subject: str | None) -> TrialSet:
        chosen = [trial for trial in every if subject in (None, trial.subject)]
        first = chosen[0].recording
        spans = [Span(trial.start_s, trial.end_s, trial.label or "?") for trial in chosen if trial.recording is first]
        envelope = Envelope(first.samples[:1], first.rate_hz)
        sample = dataclasses.replace(first, spans=tuple(spans))
        return cls(name, every, subject, chosen, sample, envelope, tuple(recording_warnings(chosen)))

    @property
    def title(self) -> str:
        if self.subject is None:
            return f"{len(subjects_of(self.every))} subjects in {self.name}"
        return f"{self.subject} in {self.name}" if self.subject else self.name


@dataclass(frozen=True, eq=False)
class Calibrated:
    trials: TrialSet
    settings: GestureSettings
    calibration: Calibration
    shapes: dict[Angles, tuple[Samples, Samples]]
    """The chosen wavelet and Daubechies, for drawing."""

    @classmethod
    def of(cls, trials: TrialSet, settings: GestureSettings, progress: Progress) -> Calibrated:
        calibration = calibrate(trials.chosen, settings, progress=progress)
        chosen = calibration.model.wavelet_angles
        drawn = [WaveletSearch.untried(settings.taps).daubechies, chosen] if chosen else []
        return cls(trials, settings, calibration, {angles: wavelet_function(angles) for angles in drawn})


class Calibrating:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.settings = GestureSettings()
        self.trials: TrialSet | None = None
        self.result: Calibrated | None = None

    @property
    def running(self) -> bool:
        return "calibrate" in self._desk.jobs.running

    @property
    def is_current(self) -> bool:
        """Whether the result is that of the present trials and settings."""
        return bool(self.result and self.result.trials is self.trials and self.result.settings == self.settings)

    @property
    def search(self) -> WaveletSearch | None:
        """As far as it has come."""
        if job := self._desk.jobs.running.get("calibrate"):
            return job.preview if isinstance(job.preview, WaveletSearch) else None
        return self.result.calibration.search if self.result else None

    def change(self, **values: Any) -> None:
        self.settings = dataclasses.replace(self.settings, **values)
        self._desk.changed()

    def open(self, path: Path) -> None:
        def work(progress: Progress, rate_hz: float | None, unit: str | None) -> TrialSet:
            trials = read_trials(path, rate_hz=rate_hz, unit=unit, progress=progress)
            return TrialSet.of(path.name, trials, trials[0].subject)

        self._desk.read("trials", f"Opening {path.name}", work, self._take)

    def use_spans(self, recording: Recording) -> None:
        self._desk.jobs.start("trials", "Listing trials", lambda _: _from_spans(recording), self._take)

    def pick_subject(self, subject: str | None) -> None:
        if trials := self.trials:
            self._desk.jobs.start(
                "trials", "Listing trials", lambda _: TrialSet.of(trials.name, trials.every, subject), self._take
            )

    def run_demo(self, then: Callable[[], None] = lambda: None) -> None:
        def take(trials: TrialSet) -> None:
            self._take(trials)
            self.run(then)

        self._desk.jobs.start("trials", "Simulating a subject", lambda _: _from_spans(simulate_gestures()), take)

    def run(self, then: Callable[[], None] = lambda: None) -> None:
        def take(result: Calibrated) -> None:
            self.result = result
            then()

        if trials := self.trials:
            settings = self.settings
            self._desk.tell(None)
            self._desk.jobs.start(
                "calibrate", "Calibrating", lambda progress: Calibrated.of(trials, settings, progress), take
            )

    def save(self, path: Path) -> None:
        if result := self.result:
            self._desk.save(path, lambda: save_model(result.calibration.model, path, overwrite=True))

    def _take(self, trials: TrialSet) -> None:
        self._desk.jobs.drop("calibrate")
        self.trials = trials


def _from_spans(recording: Recording) -> TrialSet:
    return TrialSet.of(recording.name, trials_from_spans(recording), "")
