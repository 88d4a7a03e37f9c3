"""Euclidean clustering with a merging pass (Kaur, Arora and Jain)."""

import numpy as np

from emgstudio.dsp.windows import centred_windows
from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.needle.settings import NeedleSettings
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples

FEWEST_MEMBERS = 3
"""A smaller group is taken for superimposed MUAPs."""


def cluster(signal: NeedleSignal, peaks: Indices, settings: NeedleSettings, progress: Progress) -> list[Samples]:
    waveforms = centred_windows(signal.samples_uv, peaks, signal.to_samples(settings.window_s / 2))
    groups = grow_groups(waveforms, np.ones(len(peaks)), settings.group_threshold, progress.part(0, 0.95))
    groups = [group for group in groups if len(group) >= FEWEST_MEMBERS]
    if not groups:
        return []
    averages = np.array([waveforms[group].mean(axis=0) for group in groups])
    sizes = np.array([len(group) for group in groups], dtype=float)
    merged = grow_groups(averages, sizes, settings.merge_threshold, progress.part(0.95, 1))
    return [peaks[np.concatenate([groups[part] for part in parts])] / signal.rate_hz for parts in merged]


def grow_groups(waveforms: Samples, weights: Samples, threshold: float, progress: Progress) -> list[list[int]]:
    """Add the nearest waveform to a group while its squared distance from the group's average, over that average's
    squared length, is under `threshold`. The first waveform that fails starts the next group."""
    groups: list[list[int]] = []
    free_lengths = np.einsum("ij,ij->i", waveforms, waveforms)
    average, weight = np.zeros(waveforms.shape[1]), 0.0
    for done in range(len(waveforms)):
        progress.report(done / len(waveforms), "Clustering candidates")
        length = average @ average
        distances = free_lengths - 2 * (waveforms @ average) + length
        nearest = int(distances.argmin()) if groups else 0
        if not groups or distances[nearest] >= threshold * length:
            groups.append([])
            weight = 0.0
        groups[-1].append(nearest)
        average = (weight * average + weights[nearest] * waveforms[nearest]) / (weight + weights[nearest])
        weight += weights[nearest]
        free_lengths[nearest] = np.inf
    return groups
