"""A consumer that keeps a whole stream in memory."""

import numpy as np

from emgstudio.errors import InputError
from emgstudio.recording import Recording
from emgstudio.sources.source import Block, Source


class Capture:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._blocks: list[Block] = []

    def __call__(self, block: Block) -> None:
        self._blocks.append(block)

    def recording(self) -> Recording:
        """What came, with the spans that are whole. Call it after the stream has ended."""
        source = self._source
        if not self._blocks:
            raise InputError(f"{source.name} was stopped before any samples came. Let it run longer.")
        samples = np.hstack([block.samples for block in self._blocks])
        duration_s = samples.shape[1] / source.rate_hz
        return Recording(
            samples,
            source.rate_hz,
            channel_names=source.channel_names,
            units=source.units,
            spans=tuple(span for block in self._blocks for span in block.spans if span.stop_s <= duration_s),
            name=source.name,
            simulated=source.simulated,
        )
