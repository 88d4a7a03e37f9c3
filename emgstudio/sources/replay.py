"""Recordings played in real time."""

import itertools
import threading
import time
from collections.abc import Generator, Iterable

from emgstudio.dsp.quality import quality_warnings
from emgstudio.dsp.windows import to_samples
from emgstudio.errors import SettingError
from emgstudio.files.readers import read
from emgstudio.recording import Recording, Span
from emgstudio.sources.source import Block, SourceRequest

_BLOCK_S = 0.025


class Replay:
    """Plays `recording` and then the `sequels`, which have the same channels. Each block comes when it is due."""

    def __init__(self, recording: Recording, sequels: Iterable[Recording] = (), warnings: tuple[str, ...] = ()) -> None:
        self._recording, self._sequels = recording, sequels
        self.name, self.rate_hz, self.simulated = recording.name, recording.rate_hz, recording.simulated
        self.channel_names, self.units = recording.channel_names, recording.units
        self.warnings = (*recording.warnings, *quality_warnings(recording), *warnings)

    def blocks(self, stop: threading.Event) -> Generator[Block, None, None]:
        length = to_samples(_BLOCK_S, self.rate_hz)
        began, sent = time.perf_counter(), 0
        for part in itertools.chain([self._recording], self._sequels):
            offset_s = sent / self.rate_hz
            spans = tuple(Span(span.start_s + offset_s, span.stop_s + offset_s, span.label) for span in part.spans)
            for start in range(0, part.sample_count, length):
                samples = part.samples[:, start : start + length]
                sent += samples.shape[1]
                if stop.wait(max(0.0, began + sent / self.rate_hz - time.perf_counter())):
                    return
                yield Block(samples, () if start else spans)


def open_file(address: str, request: SourceRequest) -> Replay:
    if not address:
        raise SettingError("The source 'file' needs a path. Write it as file:PATH.")
    return Replay(read(address, rate_hz=request.rate_hz, unit=request.unit, channels=request.channels))
