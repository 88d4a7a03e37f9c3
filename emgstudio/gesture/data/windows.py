"""Cutting trials into the labelled windows that decoders learn from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from emgstudio.dsp.windows import sliding_windows, to_samples
from emgstudio.errors import InputError, SettingError
from emgstudio.gesture.data.layout import ChannelLayout
from emgstudio.gesture.data.trials import Trial, recording_warnings, repetitions_of, subjects_of
from emgstudio.gesture.settings import GestureSettings
from emgstudio.recording import Indices, Samples

Labels = NDArray[np.str_]
_FEWEST_SAMPLES = 8
_UNBALANCED = 4


@dataclass(frozen=True, eq=False)
class LabelledWindows:
    windows: Samples
    """``(windows, channels, samples)``"""
    labels: Labels
    groups: Indices
    """Windows of one group never fall on both sides of a split."""
    trials: Indices
    """Each window's trial, by its place in the list."""
    grouped_by: str
    """`repetition`, or `subject` when there are several."""
    layout: ChannelLayout
    simulated: bool
    warnings: tuple[str, ...]


def cut_windows(
    trials: Sequence[Trial], settings: GestureSettings, layout: ChannelLayout | None = None
) -> LabelledWindows:
    """Without `layout`, the first trial's channels and rate are the ones to fit."""
    if not trials or not all(trial.label for trial in trials):
        raise InputError("Training needs trials that each have a label. Name the gesture of every trial.")
    owner = () if layout else (trials[0].recording.name,)
    layout = layout or ChannelLayout.of(trials[0].recording).without(settings.drop_channels)
    history = round(settings.history_s * layout.rate_hz)
    length, step = to_samples(settings.window_s, layout.rate_hz), to_samples(settings.step_s, layout.rate_hz)
    if length < _FEWEST_SAMPLES:
        raise SettingError(
            f"A window of {settings.window_s:g} s holds only {length} samples at {layout.rate_hz:g} Hz, and a decoder "
            f"needs {_FEWEST_SAMPLES}. Lengthen the window, or check the rate."
        )
    warnings = recording_warnings(trials)
    cuts = []
    for trial in trials:
        adapter = layout.adapter(trial.recording, *owner)
        warnings += adapter.warnings
        cuts.append(trial_windows(adapter(trial.samples), history, length, step))
    counts = [len(cut) for cut in cuts]
    labels = np.repeat([str(trial.label) for trial in trials], counts)
    unusable = f"shorter than one window of {settings.window_s:g} s, flat or lacking samples"
    if not len(labels):
        raise InputError(f"Every trial is {unusable}. Check the trials' times, or shorten the window.")
    if counts.count(0):
        lost = ", ".join(sorted({str(trial.label) for trial, count in zip(trials, counts, strict=True) if not count}))
        warnings.append(f"{counts.count(0)} of {len(trials)} trials were left out ({lost}): they are {unusable}.")
    if len(set(labels)) < 2:
        raise InputError(
            f"The only gesture with usable trials is '{labels[0]}', and a decoder tells at least two apart. "
            "Add trials of another gesture, or of rest."
        )
    windows_of = Counter(labels.tolist())
    rarest = min(windows_of, key=windows_of.__getitem__)
    if windows_of[rarest] * _UNBALANCED < max(windows_of.values()):
        warnings.append(
            f"The gestures have {windows_of[rarest]} ({rarest}) to {max(windows_of.values())} windows. "
            "Each weighs the same in training and in the error, but the rarest is the least sure."
        )
    subjects = subjects_of(trials)
    grouped_by = "subject" if len(subjects) > 1 else "repetition"
    groups = [subjects.index(trial.subject) for trial in trials] if len(subjects) > 1 else repetitions_of(trials)
    simulated = any(trial.recording.simulated for trial in trials)
    unique_warnings = tuple(dict.fromkeys(warnings))
    groups_of, trials_of = np.repeat(groups, counts), np.repeat(np.arange(len(trials)), counts)
    return LabelledWindows(
        np.concatenate(cuts), labels, groups_of, trials_of, grouped_by, layout, simulated, unique_warnings
    )


def trial_windows(samples: Samples, history: int, length: int, step: int) -> Samples:
    """The usable ones, each with `history` samples before it."""
    padded = np.pad(samples, [(0, 0), (history, 0)], constant_values=np.nan)
    windows = sliding_windows(padded, history + length, step)
    return as_trained_on(windows[has_signal(windows[..., history:])], history)


def as_trained_on(windows: Samples, history: int) -> Samples:
    """In single precision, and so without their offset. History up to a gap lies at the window's mean."""
    if history:
        cut_off = np.logical_or.accumulate(np.isnan(windows[..., ::-1]), axis=2)[..., ::-1]
        windows = np.where(cut_off, windows[..., history:].mean(axis=2, keepdims=True), windows)
    return (windows - windows[..., -1:]).astype(np.float32)


def has_signal(windows: Samples) -> NDArray[np.bool_]:
    """Per window: no sample is missing, and not every channel is flat."""
    return np.ptp(windows, axis=2).sum(axis=1) > 0
