"""One reader per format, behind one `read`."""

import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from emgstudio.errors import InputError, SettingError
from emgstudio.files.access import PathLike, read_bytes
from emgstudio.lazy import Table
from emgstudio.progress import Progress
from emgstudio.recording import Recording, Span, standard_unit


class Reader(Protocol):
    def __call__(self, path: Path, rate_hz: float | None, progress: Progress) -> Recording:
        """`rate_hz` serves where the file states no rate. With neither, raise `MissingInfoError`."""


READERS: Table[Reader] = Table(
    "reader",
    __name__,
    {
        ".emgrec": "emgrec:read_emgrec",
        ".hea": "wfdb:read_wfdb",
        ".csv": "table:read_table",
        ".tsv": "table:read_table",
        ".txt": "table:read_table",
    },
)

_RATE_TOLERANCE = 0.001


def read(
    path: PathLike,
    *,
    rate_hz: float | None = None,
    unit: str | None = None,
    channels: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> Recording:
    """Open a recording. `rate_hz` and `unit` supply what the file omits, or overrule it with a warning."""
    path = Path(path)
    if rate_hz is not None and not 0 < rate_hz < float("inf"):
        raise SettingError(f"The rate is {rate_hz:g} Hz. Give the true sampling rate, which is above zero.")
    suffix = ".emgrec" if read_bytes(path, 16) == b"SQLite format 3\0" else path.suffix.lower()
    if suffix not in READERS:
        if suffix not in (".dat", ".bin") or not path.with_suffix(".hea").is_file():
            raise InputError(
                f"{path.name} is not a recording in a format that EMG Studio reads. "
                "Open a WFDB header (.hea), or export the signal as a CSV table."
            )
        path, suffix = path.with_suffix(".hea"), ".hea"
    recording = READERS[suffix](path, rate_hz, progress or Progress())
    return overrule(recording.pick(channels) if channels else recording, rate_hz, unit)


def overrule(recording: Recording, rate_hz: float | None, unit: str | None) -> Recording:
    """The same numbers, at the rate and in the unit that the user says they have."""
    if rate_hz and rate_hz != recording.rate_hz:
        stretch = recording.rate_hz / rate_hz
        warning = f"{recording.name} gives {recording.rate_hz:g} Hz, but is read at {rate_hz:g} Hz as you asked."
        recording = dataclasses.replace(
            recording,
            rate_hz=rate_hz,
            spans=_stretched(recording.spans, stretch),
            markers=_stretched(recording.markers, stretch),
            warnings=recording.warnings + (warning,) * (abs(stretch - 1) > _RATE_TOLERANCE),
        )
    if unit := standard_unit(unit):
        stated = sorted({stated for stated in recording.units if stated and stated != unit})
        warning = f"{recording.name} gives {', '.join(stated)}, but is read in {unit} as you asked."
        recording = dataclasses.replace(
            recording,
            units=(unit,) * recording.channel_count,
            warnings=recording.warnings + (warning,) * bool(stated),
        )
    return recording


def _stretched(spans: Sequence[Span], factor: float) -> tuple[Span, ...]:
    return tuple(Span(span.start_s * factor, span.stop_s * factor, span.label) for span in spans)
