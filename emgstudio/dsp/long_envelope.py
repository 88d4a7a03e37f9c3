"""The envelope of a recording that stays in its file. Drawing only notes what it lacks, for a job to load."""

import numpy as np

from emgstudio.dsp.envelope import Envelope, centres_and_reaches
from emgstudio.dsp.quality import describe_losses
from emgstudio.progress import Progress
from emgstudio.recording import Recording, Samples

_GROUP = 128
_FIRST_SAMPLES = 24_000
_VALUES_AT_ONCE = 2**20
_PROBES, _PROBE_SAMPLES = 4, 2000


class LongEnvelope(Envelope):
    def __init__(self, recording: Recording) -> None:
        self._recording, self.samples, self.rate_hz = recording, recording.samples, recording.rate_hz
        self.duration_s = recording.duration_s
        self.wanted: tuple[float, float] | None = None
        """The stretch to `load`."""
        self.outline: Envelope | None = None
        """Of the whole, once it has been scanned."""
        self.warnings: tuple[str, ...] = ()
        self.load(0, _FIRST_SAMPLES / self.rate_hz)
        starts = np.linspace(0, recording.sample_count, _PROBES + 2)[1:-1].astype(int).tolist()
        probes = [self.samples[:, start : start + _PROBE_SAMPLES] for start in starts]
        typical = np.hstack([self.detail[1].samples[:, ::4], *probes])
        self.centres, self.reaches = centres_and_reaches(typical)

    def load(self, start_s: float, stop_s: float) -> None:
        first = int(start_s * self.rate_hz) // _GROUP * _GROUP
        part = self.samples[:, first : round(stop_s * self.rate_hz) + 1]
        self.detail = first / self.rate_hz, Envelope(part, self.rate_hz, scaled=False)

    def scan(self, progress: Progress) -> None:
        (channels, count), missing = self.samples.shape, 0
        extremes, step = np.empty((channels, -(-count // _GROUP), 2)), max(1, _VALUES_AT_ONCE // channels // _GROUP)
        for column in range(0, extremes.shape[1], step):
            progress.report(column / extremes.shape[1], "Drawing the overview")
            part = self.samples[:, column * _GROUP : (column + step) * _GROUP]
            missing += int(np.isnan(part).sum())
            groups = np.pad(part, [(0, 0), (0, -part.shape[1] % _GROUP)], mode="edge").reshape(channels, -1, _GROUP)
            for side, extreme in enumerate((np.fmin, np.fmax)):
                extremes[:, column : column + step, side] = extreme.reduce(groups, axis=2)
        zigzag = extremes.reshape(channels, -1)
        self.warnings = describe_losses(self._recording, zigzag, missing)
        self.outline = Envelope(zigzag, 2 * self.rate_hz / _GROUP, scaled=False)

    def view(self, start_s: float, stop_s: float, columns: int) -> tuple[Samples, Samples]:
        (first_s, detail), length_s = self.detail, stop_s - start_s
        is_close = length_s * self.rate_hz < columns * _GROUP

        def covers(margin: float) -> bool:
            needed_s = min(stop_s + margin * length_s, self.duration_s - 1 / self.rate_hz)
            return first_s <= max(0, start_s - margin * length_s) and needed_s <= first_s + detail.duration_s

        if is_close:
            ahead = max(0, start_s - length_s), min(stop_s + length_s, self.duration_s)
            self.wanted = None if covers(0.5) else ahead
        if self.outline and not (is_close and covers(0)):
            return self.outline.view(start_s, stop_s, columns)
        times_s, values = detail.view(start_s - first_s, stop_s - first_s, columns)
        return times_s + first_s, values


def envelope_of(recording: Recording) -> Envelope:
    return LongEnvelope(recording) if recording.is_stored else Envelope(recording.samples, recording.rate_hz)
