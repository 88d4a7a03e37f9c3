"""A consumer that keeps the newest stretch of a stream ready for drawing."""

from dataclasses import dataclass

import numpy as np

from emgstudio.dsp.envelope import centres_and_reaches, outline
from emgstudio.dsp.windows import to_samples
from emgstudio.recording import Samples, Span
from emgstudio.sources.source import Block, Source

_COLUMNS = 800
_RESCALE_S = 0.25
_SHRINK = 0.98


@dataclass(frozen=True, eq=False)
class Sweep:
    now_s: float
    times_s: Samples
    values: Samples
    centres: Samples
    reaches: Samples
    spans: tuple[Span, ...]

    @property
    def cue(self) -> str | None:
        """The label of the present moment, where the source knows it."""
        return next((span.label for span in self.spans if span.start_s <= self.now_s < span.stop_s), None)


class Scope:
    """A view polls `sweep`, which is replaced whole and so needs no lock."""

    def __init__(self, source: Source, length_s: float) -> None:
        self.length_s = length_s
        self.sweep: Sweep | None = None
        self._rate_hz = source.rate_hz
        self._length = to_samples(length_s, source.rate_hz)
        self._samples: Samples = np.empty((len(source.channel_names), 0))
        self._centres: Samples = np.zeros(len(source.channel_names))
        self._reaches: Samples = np.zeros(len(source.channel_names))
        self._spans: list[Span] = []
        self._count = 0
        self._next_rescale_s = 0.0

    def __call__(self, block: Block) -> None:
        self._count += block.samples.shape[1]
        self._samples = np.hstack([self._samples, block.samples])[:, -self._length :]
        now_s = self._count / self._rate_hz
        if now_s >= self._next_rescale_s:
            self._next_rescale_s = now_s + _RESCALE_S
            self._centres, reaches = centres_and_reaches(self._samples)
            self._reaches = np.maximum(reaches, _SHRINK * self._reaches)  # Rest should still look like rest.
        self._spans = [span for span in (*self._spans, *block.spans) if span.stop_s > now_s - self.length_s]
        first, group = self._count - self._samples.shape[1], max(1, self._length // _COLUMNS)
        times_s, values = outline(self._samples, self._rate_hz, first, group)
        begun = tuple(span for span in self._spans if span.start_s <= now_s)
        self.sweep = Sweep(now_s, times_s, values, self._centres, self._reaches, begun)
