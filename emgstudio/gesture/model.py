"""A trained decoder, and its decisions on a stream or a file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from emgstudio.dsp.windows import WindowCutter, to_samples
from emgstudio.errors import InputError
from emgstudio.gesture.evaluation import Evaluation
from emgstudio.gesture.layout import Channels, Layout
from emgstudio.gesture.steps import Step, probabilities
from emgstudio.gesture.trials import Trial, has_signal, recording_warnings
from emgstudio.progress import Progress
from emgstudio.recording import Recording, Samples

_SAMPLES_PER_BLOCK = 20_000


@dataclass(frozen=True)
class Decision:
    stop_s: float
    """The end of its window, from the start of the recording or stream."""
    label: str | None
    """None, with zero probabilities, where the window lacks samples or is flat on every channel."""
    confidence: float
    probabilities: tuple[float, ...]
    """In the order of the model's labels."""
    row: int = 0
    """The trial's manifest row, or else its place among the trials."""


@dataclass(frozen=True)
class Classification:
    decisions: tuple[Decision, ...] = field(repr=False)
    error: float | None
    """Mean per-class error, where trials have labels. It is honest only for trials that training never saw."""
    simulated: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class GestureModel:
    decoder: str
    labels: tuple[str, ...]
    layout: Layout
    window_s: float
    step_s: float
    steps: tuple[Step, ...] = field(repr=False)
    wavelet_angles: tuple[float, ...] | None
    evaluation: Evaluation | None = field(repr=False)
    simulated: bool

    def stream(self, channels: Channels) -> DecisionStream:
        """Start decoding blocks from a recording, or from anything with its name, rate, channel names and units."""
        return DecisionStream(self, channels)

    def classify(self, signal: Recording | Sequence[Trial], *, progress: Progress | None = None) -> Classification:
        """One raw decision per window of a whole recording, or of each trial."""
        progress = progress or Progress()
        trials = [Trial(signal)] if isinstance(signal, Recording) else signal
        decisions: list[Decision] = []
        warnings, short = recording_warnings(trials), 0
        wrong: dict[str, list[bool]] = defaultdict(list)
        for place, trial in enumerate(trials):
            stream = DecisionStream(
                self, trial.recording, trial.first_sample, place if trial.row is None else trial.row
            )
            samples, count_before = trial.samples, len(decisions)
            for start in range(0, samples.shape[1], _SAMPLES_PER_BLOCK):
                progress.report((place + start / samples.shape[1]) / len(trials), "Classifying")
                decisions += stream.push(samples[:, start : start + _SAMPLES_PER_BLOCK])
            warnings += stream.warnings
            short += len(decisions) == count_before
            if label := trial.label and trial.label.casefold():
                wrong[label] += [(decision.label or "").casefold() != label for decision in decisions[count_before:]]
        too_short = f"shorter than this decoder's window of {self.window_s:g} s"
        if not decisions:
            subject = signal.name if isinstance(signal, Recording) else "Every trial"
            raise InputError(f"{subject} is {too_short}, so there is nothing to decide. Use a longer stretch.")
        if short:
            warnings.append(f"{short} of {len(trials)} trials have no decision: they are {too_short}.")
        if undecided := sum(decision.label is None for decision in decisions):
            warnings.append(f"{undecided} of {len(decisions)} windows have no label: they lack samples or are flat.")
        simulated = self.simulated or any(trial.recording.simulated for trial in trials)
        if strangers := sorted(set(wrong).difference(label.casefold() for label in self.labels)):
            warnings.append(f"This decoder never learned {', '.join(strangers)}, so those trials all count as wrong.")
        errors = [np.mean(misses) for misses in wrong.values() if misses]
        error = float(np.mean(errors)) if errors else None
        return Classification(tuple(decisions), error, simulated, tuple(dict.fromkeys(warnings)))


class DecisionStream:
    """Gives the same decisions however the samples are parted into blocks."""

    def __init__(self, model: GestureModel, channels: Channels, first_sample: int = 0, row: int = 0) -> None:
        self._model, self._rate_hz, self._first_sample, self._row = model, channels.rate_hz, first_sample, row
        self._adapter = model.layout.adapter(channels)
        length, step = (to_samples(duration_s, model.layout.rate_hz) for duration_s in (model.window_s, model.step_s))
        self._cutter = WindowCutter(len(channels.channel_names), length, step)
        self.warnings = self._adapter.warnings

    def push(self, samples: Samples) -> list[Decision]:
        """The decisions that these next ``(channels, samples)`` complete."""
        if samples.ndim != 2 or len(samples) != len(self._adapter.rows):
            raise InputError(f"A block has the shape {samples.shape}. Give ({len(self._adapter.rows)}, samples).")
        windows, stops = self._cutter.push(self._adapter(samples))
        labels = self._model.labels
        usable = has_signal(windows)
        chances = np.zeros((len(windows), len(labels)))
        if usable.any():
            chances[usable] = probabilities(self._model.steps, windows[usable])
        stops_s = (self._first_sample + stops) / self._rate_hz
        return [
            Decision(
                stop_s, labels[row.argmax()] if decided else None, float(row.max()), tuple(row.tolist()), self._row
            )
            for stop_s, decided, row in zip(stops_s.tolist(), usable, chances, strict=True)
        ]
