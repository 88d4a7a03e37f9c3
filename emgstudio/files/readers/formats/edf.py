"""EDF, EDF+ and BDF, through `edfio`."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from emgstudio.files.access import read_bytes
from emgstudio.files.readers.contents import MOST_VALUES, Channel, Contents, Request, check_limit, marker
from emgstudio.recording import Samples, Span

MISSING, PADDING = "Missing samples", "Padding"
"""Annotations by which an export marks what EDF makes it fill in."""


def read_edf(path: Path, request: Request) -> Contents:
    # It is mapped anew for each stretch, so that what has been read leaves the memory again.
    return _contents(path, lambda: _quietly(edfio.read_edf, path))


def read_bdf(path: Path, request: Request) -> Contents:
    check_limit(path.name, path.stat().st_size // 3, MOST_VALUES // 4, "values")
    whole = _quietly(edfio.read_bdf, path)
    return _contents(path, lambda: whole)


def _quietly(read: Callable[..., Any], path: Path) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return read(path, header_encoding="latin-1")


def _contents(path: Path, opened: Callable[[], Any]) -> Contents:
    edf, header, remarks = opened(), read_bytes(path, 256), []
    claimed = int(header[236:244])
    if claimed > edf.num_data_records:
        claimed_s = claimed * edf.data_record_duration
        remarks.append(f"{path.name} is cut short: it holds {edf.duration:g} of its {claimed_s:g} s. Copy it again.")
    notes = list(edf.annotations) if edf.num_data_records else []
    if edf.reserved.endswith("+D") and not edf.is_continuous:
        notes, pauses = [], f"{path.name} was recorded with pauses. Its parts are joined, without their annotations."
        remarks.append(pauses)
    spans = [Span(note.onset, note.onset + note.duration, note.text) for note in notes if note.duration]
    gaps = [span for span in spans if span.label == MISSING]
    end_s = min((span.start_s for span in spans if span.label == PADDING), default=edf.duration)

    def fetch(rows: Sequence[int], start: int, stop: int) -> Samples:
        signals = opened().signals
        rate_hz = signals[rows[0]].sampling_frequency
        with warnings.catch_warnings(action="ignore"):
            samples = np.array([signals[row].get_data_slice(start / rate_hz, stop / rate_hz) for row in rows])
        for gap in gaps:
            samples[:, slice(*(max(0, round(each * rate_hz) - start) for each in (gap.start_s, gap.stop_s)))] = np.nan
        return samples

    channels = [
        Channel(
            _text(signal.label),
            _text(signal.physical_dimension) if _is_calibrated(signal) else None,
            signal.sampling_frequency,
            round(min(end_s, edf.duration) * signal.sampling_frequency),
            fetch,
            row,
            "emg" in signal.transducer_type.casefold(),
        )
        for row, signal in enumerate(edf.signals)
    ]
    markers = [marker(note.onset, note.text) for note in notes if not note.duration]
    labels = [span for span in spans if span.label not in (MISSING, PADDING)]
    return Contents(channels, labels, markers, remarks, simulated=b" simulated" in header[88:168])


def _is_calibrated(signal: Any) -> bool:
    try:
        return signal.physical_min != signal.physical_max and signal.digital_min != signal.digital_max
    except ValueError:
        return False


def _text(field: str) -> str:
    """The standard says ASCII, but writers put in Latin-1 or UTF-8."""
    try:
        return field.encode("latin-1").decode()
    except UnicodeError:
        return field
