"""The needle settings, and the candidates that they give in the open recording."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emgstudio.app.common.state.recordings import Opened
from emgstudio.app.common.state.ui import UiState
from emgstudio.dsp.envelope import Envelope
from emgstudio.files.annotations import read_annotation
from emgstudio.needle.analysis import detect_with_all
from emgstudio.needle.detection.candidates import Detection
from emgstudio.needle.preprocessing.signal import NeedleSignal, prepare_signal
from emgstudio.needle.scoring import DetectionScore, Firings, score_detectors
from emgstudio.needle.settings import NeedleSettings
from emgstudio.progress import Progress
from emgstudio.recording import Recording


@dataclass(frozen=True, eq=False)
class Segmentation:
    settings: NeedleSettings
    signal: NeedleSignal
    envelope: Envelope
    detections: dict[str, Detection]
    traces: dict[str, Envelope]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, recording: Recording, channel: int, settings: NeedleSettings, progress: Progress) -> Segmentation:
        signal = prepare_signal(recording, settings, channel)
        progress.report(0.5, "Detecting candidates")
        detections, refusals = detect_with_all(signal, settings)
        traces = {name: Envelope(detection.trace_uv, signal.rate_hz) for name, detection in detections.items()}
        envelope = Envelope(signal.samples_uv, signal.rate_hz)
        return cls(settings, signal, envelope, detections, traces, (*signal.warnings, *refusals))


class SegmentState:
    def __init__(self, ui: UiState) -> None:
        self.ui = ui
        self.settings = NeedleSettings()
        self._own_settings: NeedleSettings | None = None
        self.inverted = False
        self.reset(None)

    def reset(self, opened: Opened | None) -> None:
        self.ui.jobs.drop("segment", "detector scores", "annotation")
        self.opened = opened
        self.channel = 0
        self.result: Segmentation | None = None
        self.problem: Exception | None = None
        self.truth = opened.truth if opened else None
        self.truth_name = "the simulator's truth"
        self.scores: dict[str, DetectionScore] = {}
        self.stale = True

    @property
    def is_behind(self) -> bool:
        """Whether `result` is still that of earlier settings or another channel."""
        return self.stale or "segment" in self.ui.jobs.running

    def change(self, **values: Any) -> None:
        self.settings, self._own_settings = dataclasses.replace(self.settings, **values), None
        self.run_again()

    def borrow_settings(self, settings: NeedleSettings) -> None:
        """Those that a site was analysed with, which the next patient does not inherit."""
        self.settings, self._own_settings = settings, self._own_settings or self.settings

    def take_back_settings(self) -> None:
        self.settings, self._own_settings = self._own_settings or self.settings, None

    def pick_channel(self, channel: int) -> None:
        self.channel = channel
        self.run_again()

    def run_again(self) -> None:
        self.stale = True
        self.ui.changed()

    def catch_up(self) -> None:
        """Work waits until a panel needs it, so that a surface recording is never segmented unasked."""
        if not (self.opened and self.stale):
            return
        self.stale = False
        inputs = self.opened.recording, self.channel, self.settings
        self.ui.jobs.start(
            "segment", "Filtering", lambda progress: Segmentation.of(*inputs, progress), self._take, self._fail
        )

    def compare_with(self, path: Path) -> None:
        if not (result := self.result):
            self.ui.tell(f"{path.name} is an annotation. Open its recording in Segment first.", is_error=True)
            return

        def work(_: Progress) -> Firings:
            truth = read_annotation(path)
            score_detectors({}, result.signal, truth)  # Refuses the annotation of a longer recording.
            return truth

        def take(truth: Firings) -> None:
            self.truth, self.truth_name = truth, path.name
            self._score()

        self.ui.tell(None)
        self.ui.jobs.start("annotation", f"Opening {path.name}", work, take)

    def _take(self, result: Segmentation) -> None:
        self.result, self.problem = result, None
        self._score()

    def _fail(self, error: Exception) -> None:
        self.result, self.problem = None, self.ui.as_problem(error)

    def _score(self) -> None:
        def take(scores: dict[str, DetectionScore]) -> None:
            self.scores = scores

        self.scores = {}
        if (result := self.result) and (truth := self.truth):
            self.ui.jobs.start(
                "detector scores",
                "Scoring",
                lambda _: score_detectors(result.detections, result.signal, truth),
                take,
            )
