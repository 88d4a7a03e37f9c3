"""Long signals reduced for drawing, without losing a spike."""

import numpy as np

from emgstudio.recording import Samples

_FACTOR = 4
_COARSEST = 1000
_SCALE_SAMPLES = 200_000


class Envelope:
    """The lowest and highest values of ``(channels, samples)`` at ever coarser steps, so any view is quick."""

    def __init__(self, samples: Samples, rate_hz: float, scaled: bool = True) -> None:
        self.samples = np.atleast_2d(samples)
        self.rate_hz = rate_hz
        self.duration_s = self.samples.shape[1] / rate_hz
        self._levels = [(self.samples, self.samples)]
        while self._levels[-1][0].shape[1] > _COARSEST:
            self._levels.append(_coarser(*self._levels[-1], _FACTOR))
        self.centres, self.reaches = centres_and_reaches(self.samples if scaled else self.samples[:, :1])

    def view(self, start_s: float, stop_s: float, columns: int) -> tuple[Samples, Samples]:
        """Times and values of a line that looks like the signal when drawn `columns` pixels wide."""
        per_column = max(1.0, (stop_s - start_s) * self.rate_hz / columns)
        level = min(int(np.log(per_column) / np.log(_FACTOR)), len(self._levels) - 1)
        step_s = _FACTOR**level / self.rate_hz
        group = max(1, round(per_column / _FACTOR**level))
        first = max(0, int(start_s / step_s) // group * group)  # Fixed groups keep the picture still while panning.
        lows, highs = (bound[:, first : max(first, int(stop_s / step_s) + 2)] for bound in self._levels[level])
        if per_column < 3 or not lows.size:
            return (first + np.arange(lows.shape[1])) * step_s, lows
        return _zigzag(*_coarser(lows, highs, group), first * step_s, group * step_s)


def centres_and_reaches(samples: Samples) -> tuple[Samples, Samples]:
    """Per channel, the baseline and how far all but the rarest samples stray from it."""
    centres, reaches = np.zeros(len(samples)), np.zeros(len(samples))
    for row, channel in enumerate(samples[:, :: 1 + samples.shape[1] // _SCALE_SAMPLES]):
        known = channel[~np.isnan(channel)]
        if known.size:
            low, centres[row], high = np.quantile(known, [0.0002, 0.5, 0.9998])
            reaches[row] = max(high - centres[row], centres[row] - low)
    return centres, reaches


def _coarser(lows: Samples, highs: Samples, group: int) -> tuple[Samples, Samples]:
    # Not `reduceat`, which keeps the interpreter's lock and so would stall the window on a long recording.
    low, high = lows[:, ::group].copy(), highs[:, ::group].copy()
    for offset in range(1, group):
        for extreme, values, kept in ((np.fmin, lows, low), (np.fmax, highs, high)):
            next_values = values[:, offset::group]
            whole = kept[:, : next_values.shape[1]]
            extreme(whole, next_values, out=whole)
    return low, high


def _zigzag(lows: Samples, highs: Samples, start_s: float, step_s: float) -> tuple[Samples, Samples]:
    times_s = start_s + step_s * (np.arange(lows.shape[1]) + 0.5)
    return times_s.repeat(2), np.stack([lows, highs], axis=-1).reshape(len(lows), -1)
