"""Recordings played in real time."""

import itertools
import threading
import time
from collections.abc import Generator, Iterable, Iterator

from emgstudio.dsp.quality import quality_warnings
from emgstudio.errors import SettingError
from emgstudio.files.readers import read
from emgstudio.gesture.model import GestureModel
from emgstudio.recording import Recording, Samples, Span
from emgstudio.sources.source import Block, SourceRequest, block_length

_PART_BLOCKS = 40
"""A long recording is read from its file that many at a time."""

Part = tuple[Samples, tuple[Span, ...]]
"""Samples, and spans in seconds from their start."""


class Replay:
    """Plays `recording` and then the `sequels`, which have the same channels. Each block comes when it is due."""

    full_scale = None

    def __init__(
        self, recording: Recording, sequels: Iterable[Recording] = (), model: GestureModel | None = None
    ) -> None:
        self._recording, self._sequels = recording, sequels
        self.name, self.rate_hz, self.simulated = recording.name, recording.rate_hz, recording.simulated
        self.channel_names, self.units = recording.channel_names, recording.units
        self.warnings = (*recording.warnings, *quality_warnings(recording))
        self.facts: dict[str, object] = {}
        self.block_length = block_length(self.rate_hz, model)

    def cue(self, gesture: str | None) -> None:
        """What is recorded cannot follow."""

    def blocks(self, stop: threading.Event) -> Generator[Block, None, None]:
        began, sent = time.perf_counter(), 0
        for samples, spans in self._parts():
            offset_s = sent / self.rate_hz
            spans = tuple(Span(span.start_s + offset_s, span.stop_s + offset_s, span.label) for span in spans)
            while samples.size:
                length = min(self.block_length - sent % self.block_length, samples.shape[1])
                sent += length
                due = began + sent / self.rate_hz
                if stop.wait(max(0.0, due - time.perf_counter())):
                    return
                yield Block(samples[:, :length], spans, made=due)
                samples, spans = samples[:, length:], ()

    def _parts(self) -> Iterator[Part]:
        for part in itertools.chain([self._recording], self._sequels):
            for start in range(0, part.sample_count, length := _PART_BLOCKS * self.block_length):
                yield part.samples[:, start : start + length], () if start else part.spans


def open_file(address: str, request: SourceRequest) -> Replay:
    if not address:
        raise SettingError("The source 'file' needs a path. Write it as file:PATH.")
    recording = read(
        address, rate_hz=request.rate_hz, unit=request.unit, channels=request.channels, hints=request.hints
    )
    return Replay(recording, model=request.model)
