"""EDF+, through `edfio`. It names no patient and no date."""

import io
import math
import unicodedata
from typing import BinaryIO, cast

import edfio
import numpy as np

from emgstudio.errors import OutputError
from emgstudio.files.readers.formats.edf import MISSING, PADDING
from emgstudio.files.writers.pieces import extremes, pieces
from emgstudio.progress import Progress
from emgstudio.recording import Recording

_LOWEST, _HIGHEST = -32768, 32767
_LARGEST_VALUE = 9_999_998
"""The header has eight characters for a number."""


def write_edf(recording: Recording, file: BinaryIO, progress: Progress) -> list[str]:
    length, record_s = _record(recording.rate_hz, recording.sample_count)
    rate_hz, count = length / record_s, recording.sample_count
    lows, highs = extremes(recording, progress.part(0, 0.4))
    if max(-lows.min(), highs.max()) > _LARGEST_VALUE:
        raise OutputError(f"{recording.name} has values too large for EDF's header. Export it as MAT or CSV.")
    ranges = np.array([_range(low, high) for low, high in zip(lows.tolist(), highs.tolist(), strict=True)])
    low, width = ranges[:, :1], np.diff(ranges)
    digital = np.empty((len(ranges), count + -count % length), dtype=np.int16)
    missing = np.zeros(count + 2, dtype=bool)
    for start, part in pieces(recording, progress.part(0.4, 1)):
        missing[start + 1 : start + 1 + part.shape[1]] = np.isnan(part).any(axis=0)
        levels = np.round((np.nan_to_num(part) - low) / width * (_HIGHEST - _LOWEST) + _LOWEST)
        digital[:, start : start + part.shape[1]] = np.clip(levels, _LOWEST, _HIGHEST)
    digital[:, count:] = digital[:, count - 1 : count]
    names = [_ascii(name, 16) or f"EMG{number}" for number, name in enumerate(recording.channel_names, 1)]
    signals = [
        edfio.EdfSignal.from_digital(
            row,
            rate_hz,
            label=name,
            transducer_type="EMG",
            physical_dimension=_ascii(unit or "", 8),
            physical_range=limits,
        )
        for row, name, unit, limits in zip(digital, names, recording.units, map(tuple, ranges.tolist()), strict=True)
    ]
    gaps = [(a, b, MISSING) for a, b in np.flatnonzero(np.diff(missing)).reshape(-1, 2).tolist()]
    fillings = [*gaps, (count, digital.shape[1], PADDING)] if digital.shape[1] > count else gaps
    notes = [
        *(
            (span.start_s, span.stop_s - span.start_s or None, span.label)
            for span in (*recording.spans, *recording.markers)
        ),
        *((start / rate_hz, (stop - start) / rate_hz, text) for start, stop, text in fillings),
    ]
    edfio.Edf(
        signals,
        recording=edfio.Recording(additional=["simulated"] if recording.simulated else []),
        data_record_duration=record_s,
        annotations=[edfio.EdfAnnotation(at_s, length_s, " ".join(text.split())) for at_s, length_s, text in notes],
    ).write(cast(io.BufferedWriter, file))
    losses = [f"EDF has 16 bits, so values move by up to {width.max() / 2 / (_HIGHEST - _LOWEST):.2g} in their unit."]
    if tuple(names) != recording.channel_names:
        losses.append("EDF shortens the channels' names to 16 plain letters.")
    if abs(rate_hz / recording.rate_hz - 1) > 1e-9:
        losses.append(f"EDF rounds the rate to {rate_hz:.10g} Hz.")
    if gaps:
        losses.append(f"EDF has no missing samples. They are filled in, and annotated '{MISSING}' on all channels.")
    if digital.shape[1] > count:
        losses.append(f"The last record is filled up, and annotated '{PADDING}'.")
    return losses


def _record(rate_hz: float, count: int) -> tuple[int, float]:
    """The samples and seconds of a record that best gives the rate, and if it can be, needs no padding."""

    def cost(length: int) -> tuple[float, bool, float]:
        record_s = round(length / rate_hz, 6)
        return round(abs(length / record_s / rate_hz - 1), 10), count % length > 0, abs(record_s - 1)

    lengths = range(math.ceil(rate_hz / 10), min(math.ceil(2 * rate_hz), math.ceil(rate_hz / 10) + 50_000) + 1)
    best = min(lengths, key=cost)
    return best, round(best / rate_hz, 6 if best / rate_hz < 10 else 0)


def _range(low: float, high: float) -> tuple[float, float]:
    """It holds the values, in numbers that the header can state exactly."""
    decimals = max(0, min(4, 6 - len(str(int(max(-low, high)) + 1))))
    return math.floor(low * 10**decimals) / 10**decimals, (math.floor(high * 10**decimals) + 1) / 10**decimals


def _ascii(text: str, length: int) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("°", "deg").replace("µ", "u"))
    return "".join(each for each in plain if " " <= each <= "~")[:length].strip()
