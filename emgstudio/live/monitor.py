"""A consumer that watches each channel's quality."""

import numpy as np

from emgstudio.dsp.stream_quality import find_faults, spectrum
from emgstudio.recording import Samples
from emgstudio.sources.source import Block, Source

_EVERY_S = 0.125


class QualityMonitor:
    def __init__(self, source: Source) -> None:
        self._source, self._length = source, round(source.rate_hz)
        self.faults: dict[str, str] = {}
        """By channel name, a key of `REMEDIES`."""
        self._newest: Samples = np.empty((len(source.channel_names), 0))
        self._since: list[Samples] = []

    @property
    def spectrum(self) -> tuple[Samples, Samples] | None:
        """Of the newest second."""
        newest = self._newest
        return spectrum(newest, self._source.rate_hz) if newest.shape[1] == self._length else None

    def __call__(self, block: Block) -> None:
        source = self._source
        self._since.append(block.samples)
        if sum(each.shape[1] for each in self._since) < int(_EVERY_S * source.rate_hz):
            return
        newest, self._since = np.hstack([self._newest, *self._since])[:, -self._length :], []
        missing = np.flatnonzero(np.isnan(newest).any(axis=0))
        self._newest = newest = newest[:, missing[-1] + 1 :] if len(missing) else newest
        faults = find_faults(newest, source.rate_hz, source.units, source.full_scale) if newest.shape[1] > 8 else []
        self.faults = {name: fault for name, fault in zip(source.channel_names, faults, strict=False) if fault}
