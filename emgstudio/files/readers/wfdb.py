"""WFDB records, through the `wfdb` package, which would silently assume a rate, gain or unit that a header omits."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from emgstudio.errors import InputError, MissingInfoError
from emgstudio.files.access import read_text
from emgstudio.progress import Progress
from emgstudio.recording import Recording

_BYTES_PER_SAMPLE = {"8": 1, "80": 1, "212": 1.5, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4}
_GAIN_AND_UNIT = re.compile(r"(?P<gain>[-+]?[\d.]+(?:[eE][-+]?\d+)?)(?:\(-?\d+\))?(?:/(?P<unit>\S+))?")


def read_wfdb(path: Path, rate_hz: float | None, progress: Progress) -> Recording:
    progress.report(0, f"Reading {path.name}")
    text = read_text(path, "a WFDB header")
    lines = [line.split() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    record_name = str(path.absolute().with_suffix(""))  # An absolute path can never be taken for a URL.
    try:
        header = wfdb.rdheader(record_name)
        if isinstance(header, wfdb.MultiRecord):
            raise InputError(f"{path.name} joins several WFDB segments. Open the header of one segment.")
        if not header.n_sig or len(lines) - 1 != header.n_sig:
            raise InputError(
                f"{path.name} announces {header.n_sig} signals, but describes {len(lines) - 1}. Copy the header again."
            )
        frames, warnings = _whole_frames(path, header)
        record = wfdb.rdrecord(record_name, sampto=frames if header.sig_len else None, smooth_frames=False)
    except InputError:
        raise
    except Exception as error:  # The package raises whatever its parsing runs into, bare `Exception` included.
        raise InputError(
            f"{path.name} cannot be read as a WFDB record ({error}). Check the header, or copy the record again."
        ) from error

    states_rate = len(lines[0]) > 2 and re.fullmatch(r"[\d.]+(/.*)?", lines[0][2]) and record.fs > 0
    if not states_rate and not rate_hz:
        raise MissingInfoError(f"{path.name} does not state its sampling rate. Give the rate.")
    fastest = max(record.samps_per_frame)
    names = [name or f"EMG{number}" for number, name in enumerate(record.sig_name, 1)]
    kept = [row for row, count in enumerate(record.samps_per_frame) if count == fastest]
    if slower := [name for row, name in enumerate(names) if row not in kept]:
        warnings.append(f"{', '.join(slower)} of {path.name} have a lower rate than the rest, and were left out.")
    signals, units = [], []
    for row in kept:
        scale = _GAIN_AND_UNIT.fullmatch(lines[row + 1][2]) if len(lines[row + 1]) > 2 else None
        if scale and float(scale["gain"]):
            signals.append(record.e_p_signal[row])
            units.append(scale["unit"] or "mV")
            if not scale["unit"]:
                warnings.append(f"{path.name} names no unit, which in WFDB means mV. Give the unit if that is wrong.")
        else:  # Uncalibrated: back to the converter's counts.
            signals.append(record.e_p_signal[row] * record.adc_gain[row])
            units.append(None)
    return Recording(
        np.array(signals),
        record.fs * fastest if states_rate else rate_hz or 0.0,
        channel_names=tuple(names[row] for row in kept),
        units=tuple(units),
        name=path.name,
        warnings=tuple(dict.fromkeys(warnings)),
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
    if header.sig_len and frames != header.sig_len:
        return frames, [f"{path.name} is cut short: it holds {frames} of its {header.sig_len} samples. Copy it again."]
    return frames, []
