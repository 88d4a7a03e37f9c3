"""WFDB records, through the `wfdb` package, which would silently assume a rate, gain or unit that a header omits."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from emgstudio.errors import InputError
from emgstudio.files.access import read_text
from emgstudio.files.readers.contents import Channel, Contents, InMemory, Request, cut_short
from emgstudio.lazy_samples import Fetch
from emgstudio.recording import Samples

_LONGEST_HEADER = 2**20
_BYTES_PER_SAMPLE = {
    "8": 1,
    "80": 1,
    "212": 1.5,
    "310": 4 / 3,
    "311": 4 / 3,
    "16": 2,
    "61": 2,
    "160": 2,
    "24": 3,
    "32": 4,
}
_GAIN_AND_UNIT = re.compile(r"(?P<gain>[-+]?[\d.]+(?:[eE][-+]?\d+)?)(?:\(-?\d+\))?(?:/(?P<unit>\S+))?")
_NOTE = re.compile(r"^#[ \t]*(\w+):[ \t]*([^\s][^\r\n]{0,79})", re.MULTILINE)
_NEEDLE = re.compile(r"(concentric|monopolar) needle|needle electrode", re.IGNORECASE)
_EMGLAB_NOTES = {"protocol", "level", "electrode", "contributor"}
"""These mark a record of EMGLAB's database, whose MUAPs are stored as a screen shows them: negative as positive."""


def read_wfdb(path: Path, request: Request) -> Contents:
    text = read_text(path, "a WFDB header", _LONGEST_HEADER)
    lines = [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    record_name = str(path.absolute().with_suffix(""))  # An absolute path can never be taken for a URL.
    header = wfdb.rdheader(record_name)
    if isinstance(header, wfdb.MultiRecord):
        raise InputError(f"{path.name} joins several WFDB segments. Open the header of one segment.")
    if not header.n_sig or len(lines) - 1 != header.n_sig:
        raise InputError(
            f"{path.name} announces {header.n_sig} signals, but describes {len(lines) - 1}. Copy the header again."
        )
    frames, warnings = _whole_frames(path, header)
    scales = [_GAIN_AND_UNIT.fullmatch(line[2]) if len(line) > 2 else None for line in lines[1:]]
    units = [(scale["unit"] or "mV") if scale and float(scale["gain"]) else None for scale in scales]
    if any(unit and scale and not scale["unit"] for unit, scale in zip(units, scales, strict=True)):
        warnings.append(f"{path.name} names no unit, which in WFDB means mV. Give the unit if that is wrong.")

    def signals(rows: Sequence[int], first: int, last: int | None) -> list[Samples]:
        record = wfdb.rdrecord(record_name, first, last, channels=list(rows), smooth_frames=False)
        # Uncalibrated signals go back to the converter's counts.
        factors = [1 if units[row] else gain for row, gain in zip(rows, record.adc_gain, strict=True)]
        return [signal * factor for signal, factor in zip(record.e_p_signal, factors, strict=True)]

    def stretch(rows: Sequence[int], start: int, stop: int) -> Samples:
        per_frame, distinct = header.samps_per_frame[rows[0]], sorted(set(rows))
        read = np.array(signals(distinct, start // per_frame, -(-stop // per_frame)))
        return read[[distinct.index(row) for row in rows], start % per_frame :][:, : stop - start]

    fetch: Fetch = stretch
    if not header.sig_len or "8" in header.fmt:  # These can only be read from their start.
        fetch = InMemory(whole := signals(range(header.n_sig), 0, frames if header.sig_len else None))
        frames = len(whole[0]) // header.samps_per_frame[0]
    states_rate = len(lines[0]) > 2 and re.fullmatch(r"[\d.]+(/.*)?", lines[0][2]) and header.fs > 0
    channels = [
        Channel(name or "", unit, header.fs * count if states_rate else None, (frames or 0) * count, fetch, row)
        for row, (name, unit, count) in enumerate(zip(header.sig_name, units, header.samps_per_frame, strict=True))
    ]
    notes = {key.casefold(): value for key, value in _NOTE.findall(text)}
    is_needle = any(_NEEDLE.search(comment) for comment in header.comments or ())
    return Contents(
        channels,
        warnings=warnings,
        muscle=f"{notes.get('side', '')} {notes['muscle']}".strip() if "muscle" in notes else "",
        is_needle=is_needle,
        inverted=is_needle and notes.keys() >= _EMGLAB_NOTES,
    )


def _whole_frames(path: Path, header: Any) -> tuple[int | None, list[str]]:
    """How many frames the signal files really hold, and a warning if the header promises more."""
    frames = header.sig_len or None
    for name in dict.fromkeys(header.file_name):
        signal_file = path.with_name(name)
        if not signal_file.is_file():
            raise InputError(f"{path.name} needs its signal file {name}, which is missing. Put both in one folder.")
        rows = [row for row, file in enumerate(header.file_name) if file == name]
        if header.fmt[rows[0]] in _BYTES_PER_SAMPLE:
            frame_bytes = _BYTES_PER_SAMPLE[header.fmt[rows[0]]] * sum(header.samps_per_frame[row] for row in rows)
            held = int((signal_file.stat().st_size - (header.byte_offset[rows[0]] or 0)) // frame_bytes)
            if held < 1:
                raise InputError(f"{name}, the signal file of {path.name}, is empty. Copy it again.")
            frames = min(frames or held, held)
    return frames, cut_short(path.name, frames or 0, header.sig_len)
