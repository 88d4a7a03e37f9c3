"""Plain tables: a row per sample and a column per channel, with an optional header, time column and label column."""

import io
import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from emgstudio.errors import InputError, MissingInfoError
from emgstudio.files.access import read_bytes, read_text, text_encoding
from emgstudio.files.delimited import find_delimiter, is_blank, split_cells
from emgstudio.progress import Progress
from emgstudio.recording import Recording, Samples, Span

_TIME_NAMES = {"time", "t", "timestamp", "times"}
_COUNTER_NAMES = {"", "sample", "samples", "index", "sample index", "frame", "n", "repetition", "subject"}
_LABEL_NAMES = {"label", "class", "gesture"}
_SECONDS_PER = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "msec": 1e-3, "us": 1e-6, "μs": 1e-6}
_BRACKETED_UNIT = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]")
_SUFFIXED_UNIT = re.compile(r"(.+?)[_ ]([muµμ]?[vs])", re.IGNORECASE)
_LONGEST_CERTAIN_STEP = 0.0051  # As milliseconds, a shorter step would mean 200 kHz or more.
_HEAD_BYTES = 200_000
_CHUNK_ROWS = 20_000
_TAIL_ROWS = 1000
_PLAIN = "Save it as a plain table: one header row, then a row of numbers per sample."


@dataclass(frozen=True, eq=False)
class _Column:
    name: str
    unit: str | None
    cells: pd.Series

    def is_one_of(self, names: set[str]) -> bool:
        return self.name.casefold() in names


def read_table(path: Path, rate_hz: float | None, progress: Progress) -> Recording:
    columns, warnings = _parse(path, progress)
    time = next((column for column in columns if column.is_one_of(_TIME_NAMES)), None)
    label = next((column for column in columns if column.is_one_of(_LABEL_NAMES)), None)
    numbers = {column: _numbers(path, column) for column in columns if column is not label}
    signals = {column: values for column, values in numbers.items() if values is not None}
    if time is None and len(signals) > 1 and columns[0] in signals and _counts_up(signals[columns[0]]):
        time = columns[0]
    times = signals.pop(time, None) if time else None
    unused = [
        column
        for column in numbers
        if column is not time and (column not in signals or column.is_one_of(_COUNTER_NAMES))
    ]
    channels = [column for column in signals if column not in unused]
    if not channels:
        raise InputError(f"{path.name} has no column of numbers that could be a signal. {_PLAIN}")
    if names := [column.name for column in unused if column.name]:
        warnings.append(f"These columns of {path.name} hold no signal and were left out: {', '.join(names)}.")

    stated_hz = _rate_hz(path, times, time.unit, rate_hz, warnings) if time and times is not None else None
    rate_hz = stated_hz or rate_hz
    if not rate_hz:
        cause = "a time column whose unit is uncertain" if time else "no time column"
        raise MissingInfoError(f"{path.name} has {cause}, so its sampling rate is unknown. Give the rate.")
    return Recording(
        np.array([signals[column] for column in channels]),
        rate_hz,
        channel_names=tuple(
            f"EMG{number}" if column.name.startswith("#") else column.name for number, column in enumerate(channels, 1)
        ),
        units=tuple(column.unit for column in channels),
        spans=_spans(label.cells, rate_hz) if label else (),
        name=path.name,
        warnings=tuple(warnings),
    )


def _parse(path: Path, progress: Progress) -> tuple[list[_Column], list[str]]:
    """Without a header, the columns are called #1, #2 and so on."""
    lines = read_text(path, "a table", _HEAD_BYTES).split("\n")
    filled = [number for number, line in enumerate(lines) if not is_blank(line)]
    if not filled:
        raise InputError(f"{path.name} holds no rows. Export it again.")
    delimiter = find_delimiter([lines[filled[0]]])
    titles = split_cells(lines[filled[0]], delimiter)
    if {"file", "label"} <= {title.casefold() for title in titles}:
        raise InputError(f"{path.name} is a manifest: a list of recordings. Open one of the recordings that it lists.")
    has_header = not all(_is_number(title) for title in titles if title)
    if len(filled) <= has_header:
        raise InputError(f"{path.name} has a header but no samples. Export it again.")
    decimal = "," if delimiter != "," and any("," in lines[number] for number in filled[has_header:100]) else "."
    # In a single column, an empty row is a missing sample.
    options = {"sep": delimiter, "decimal": decimal, "skip_blank_lines": len(titles) > 1}
    frame = _read_rows(path, filled[has_header], options, progress)

    count = max(place for place, title in enumerate(titles, 1) if title)
    used = max((place + 1 for place in frame if frame[place].notna().any()), default=0)
    if has_header and not used <= count <= frame.shape[1]:
        raise InputError(f"The header of {path.name} has {count} columns, but its rows have {used}. {_PLAIN}")
    titles = titles[:count] if has_header else [f"#{number}" for number in range(1, used + 1)]
    known = frame.iloc[-_TAIL_ROWS:].notna().sum(axis=1).tolist()
    while len(known) > 1 and not known[-1]:
        frame, known = frame.iloc[:-1], known[:-1]
    warnings = []
    if len(known) > 1 and known[-1] < known[-2] and pd.isna(frame.iloc[-1, used - 1]):
        frame = frame.iloc[:-1]
        warnings.append(f"{path.name} is cut short: its unfinished last row was left out. Copy it again.")
    return [_Column(*_name_and_unit(title), frame[place]) for place, title in enumerate(titles)], warnings


def _read_rows(path: Path, skipped_lines: int, options: dict[str, Any], progress: Progress) -> pd.DataFrame:
    """In chunks, so that a large file shows progress, can be cancelled and does not stall the window."""
    size, encoding, chunks = path.stat().st_size, text_encoding(read_bytes(path, _HEAD_BYTES)), []
    try:
        with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, errors="replace") as file:
            for _ in range(skipped_lines):
                file.readline()
            for chunk in pd.read_csv(
                file, header=None, skipinitialspace=True, chunksize=_CHUNK_ROWS, low_memory=False, **options
            ):
                progress.report(raw.tell() / size, f"Reading {path.name}")
                chunks.append(chunk)
    except ValueError as error:
        raise InputError(f"The rows of {path.name} differ in their number of columns. {_PLAIN}") from error
    return pd.concat(chunks, ignore_index=True)


def _is_number(cell: str) -> bool:
    try:
        float(cell.replace(",", "."))
    except ValueError:
        return False
    return True


def _name_and_unit(title: str) -> tuple[str, str | None]:
    match = _BRACKETED_UNIT.fullmatch(title) or _SUFFIXED_UNIT.fullmatch(title)
    return (match[1] or "#", match[2]) if match else (title, None)


def _numbers(path: Path, column: _Column) -> Samples | None:
    """None for a column of text. Stray text among numbers is an error."""
    cells = column.cells
    if cells.dtype.kind in "fiu":
        return cells.to_numpy(dtype=float)
    values = pd.to_numeric(cells.astype(str).str.replace(",", "."), errors="coerce")
    unreadable = values.isna() & cells.notna()
    if unreadable.sum() > values.notna().sum():
        return None
    if unreadable.any():
        row = int(unreadable.to_numpy().argmax())
        raise InputError(f"Data row {row + 1} of {path.name} has {cells.iloc[row]!r} where a number belongs. {_PLAIN}")
    return values.to_numpy(dtype=float)


def _counts_up(values: Samples) -> bool:
    steps = np.diff(values)
    return len(steps) > 10 and bool(steps.min() > 0 and steps.max() < 1.5 * steps.min())


def _rate_hz(path: Path, times: Samples, unit: str | None, given_hz: float | None, warnings: list[str]) -> float | None:
    """None where the times do not settle it."""
    if len(times) < 2:
        return None
    step = (times[-1] - times[0]) / (len(times) - 1)
    # Times are often rounded to a step or so. Any farther from an even grid, and rows are missing or out of order.
    if not (
        np.isfinite(times).all()
        and step > 0
        and np.abs(times - np.linspace(times[0], times[-1], len(times))).max() < 2 * step
    ):
        uneven = f"The times in {path.name} do not rise evenly, so rows may be missing."
        if not given_hz:
            raise MissingInfoError(f"{uneven} Export it again, or give the rate to take the rows as evenly spaced.")
        warnings.append(f"{uneven} The rows are taken as evenly spaced.")
        return None
    seconds = _SECONDS_PER.get(unit.casefold()) if unit else 1.0 if step < _LONGEST_CERTAIN_STEP else None
    return float(f"{1 / (step * seconds):.8g}") if seconds else None


def _spans(cells: pd.Series, rate_hz: float) -> tuple[Span, ...]:
    codes, labels = pd.factorize(cells)
    names = [f"{label:g}" if isinstance(label, float) else str(label).strip() for label in labels]
    edges = [0, *(np.flatnonzero(np.diff(codes)) + 1).tolist(), len(codes)]
    return tuple(
        Span(start / rate_hz, stop / rate_hz, names[codes[start]])
        for start, stop in itertools.pairwise(edges)
        if codes[start] >= 0
    )
