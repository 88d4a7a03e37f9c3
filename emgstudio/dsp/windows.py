"""Cutting a signal into windows."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgstudio.recording import Indices, Samples


def to_samples(duration_s: float, rate_hz: float) -> int:
    """The nearest whole number of samples, and at least one."""
    return max(1, round(duration_s * rate_hz))


def sliding_windows(samples: Samples, length: int, step: int) -> Samples:
    """A view of ``(channels, samples)`` as ``(windows, channels, length)``, without the unfinished last window."""
    if samples.shape[1] < length:
        return np.empty((0, len(samples), length))
    return sliding_window_view(samples, length, axis=1)[:, ::step].swapaxes(0, 1)


def centred_windows(samples: Samples, centres: Indices, half_length: int) -> Samples:
    """The stretch of one channel around each centre, as ``(centres, 2 * half_length + 1)``; zero past the ends."""
    positions = centres[:, None] + np.arange(-half_length, half_length + 1)
    inside = (positions >= 0) & (positions < len(samples))
    return np.where(inside, samples.take(positions, mode="clip"), 0.0)


class WindowCutter:
    """Cuts a stream into the windows that `sliding_windows` would give for all of it, whatever the block size."""

    def __init__(self, channel_count: int, length: int, step: int) -> None:
        self._length = length
        self._step = step
        self._kept: Samples = np.empty((channel_count, 0))
        self._received = 0
        self._next_start = 0

    def push(self, block: Samples) -> tuple[Samples, Indices]:
        """The windows that `block` completes, and for each the count of samples up to its end."""
        self._received += block.shape[1]
        samples = np.hstack([self._kept, block]) if self._kept.size else block
        first_kept = self._received - samples.shape[1]
        windows = sliding_windows(samples[:, self._next_start - first_kept :], self._length, self._step)
        stops = self._next_start + self._length + self._step * np.arange(len(windows))
        self._next_start += self._step * len(windows)
        self._kept = samples[:, self._next_start - first_kept :].copy()
        return windows, stops
