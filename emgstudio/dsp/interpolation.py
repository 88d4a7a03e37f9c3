"""Sinc interpolation: waveforms placed and read at fractions of a sample."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgstudio.recording import Indices, Samples

FINE = 16
"""The steps into which a sample is parted."""

SINC_REACH = 6


@functools.cache
def _kernels() -> Samples:
    """A windowed sinc for each fraction of a sample."""
    offsets = np.arange(-SINC_REACH, SINC_REACH + 1) - np.arange(FINE)[:, None] / FINE
    return (np.sinc(offsets) * np.cos(np.pi * offsets / (2 * SINC_REACH + 2)) ** 2).astype(np.float32)


@functools.cache
def upsampler(length: int, steps: int) -> Samples:
    """A matrix that takes `length` samples, with `SINC_REACH` more at each end, to `steps` values for each."""
    matrix = np.zeros((length + 2 * SINC_REACH, length, steps), dtype=np.float32)
    for sample in range(length):
        matrix[sample : sample + 2 * SINC_REACH + 1, sample] = _kernels()[:: FINE // steps].T
    return matrix.reshape(len(matrix), -1)


def _parted(places: Samples) -> tuple[Indices, Indices]:
    return np.divmod(np.rint(places * FINE).astype(np.intp), FINE)


def read_at(samples: Samples, places: Samples, half: int) -> Samples:
    """The stretch around each place, as ``(places, 2 * half + 1)``. All of them must lie within `samples`."""
    whole, fraction = _parted(places)
    reach = half + SINC_REACH
    stretches = sliding_window_view(samples, 2 * reach + 1)[whole - reach]
    return np.einsum("nkl,nk->nl", sliding_window_view(stretches, 2 * half + 1, axis=1), _kernels()[fraction])


def delayed(shape: Samples) -> Samples:
    """``(FINE, len(shape))``: the shape, later by each fraction of a sample."""
    padded = np.zeros(len(shape) + 2 * SINC_REACH, dtype=shape.dtype)
    padded[SINC_REACH:-SINC_REACH] = shape
    return _kernels() @ padded[np.arange(2 * SINC_REACH, -1, -1)[:, None] + np.arange(len(shape))]


def add_at(samples: Samples, shape: Samples, places: Samples, gains: Samples) -> None:
    whole, fraction = _parted(places)
    positions = whole[:, None] + np.arange(len(shape)) - len(shape) // 2
    np.add.at(samples, positions.ravel(), (gains[:, None] * delayed(shape)[fraction]).astype(samples.dtype).ravel())


def derivative(shape: Samples) -> Samples:
    return np.fft.irfft(np.fft.rfft(shape) * 2j * np.pi * np.fft.rfftfreq(len(shape)), len(shape)).astype(shape.dtype)


def parabolic_peaks(values: Samples, tops: Indices) -> Samples:
    """The place of each peak between samples, by the parabola through it and its neighbours."""
    before, at, after = values[tops - 1], values[tops], values[tops + 1]
    bend = before - 2 * at + after
    return tops + np.clip((before - after) / (2 * np.where(bend == 0, np.inf, bend)), -0.5, 0.5)


def peak_position(values: Samples) -> float:
    return float(parabolic_peaks(values, np.array([1 + values[1:-1].argmax()]))[0])
