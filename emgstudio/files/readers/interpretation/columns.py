"""From the columns of a table or matrix to channels and labels."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgstudio.errors import InputError
from emgstudio.files.cells import folded
from emgstudio.files.readers.contents import Channel, Contents, Request, held_channel, marker
from emgstudio.files.readers.interpretation.headings import Heading
from emgstudio.files.readers.interpretation.timing import Spacing, counts_up, spacing_of, spread_out
from emgstudio.recording import Indices, Samples, Span

Column = tuple[Heading, NDArray[Any]]
"""Its values are floats, or else strings."""

_AGREEING = 0.01
_MOST_LABELS = 200_000


def interpret(name: str, columns: Sequence[Column], request: Request, stated_hz: float | None = None) -> Contents:
    """A time column serves the channels to its right, up to the next; the first also those to its left."""
    columns = _with_unnamed_time(columns)
    clocks = [(heading, values) for heading, values in columns if heading.role == "time" and _has_numbers(values)]
    if len({heading.name for heading, _ in clocks}) == len(clocks) and not any(h.rate_hz for h, _ in columns):
        clocks = clocks[:1] if not any("series" in heading.name.casefold() for heading, _ in clocks) else clocks
    apart = len(clocks) > 1 or len({heading.rate_hz for heading, _ in columns if heading.rate_hz}) > 1
    timed = {id(heading): _timed(heading, times, apart, request) for heading, times in clocks}
    first, length = next(iter(timed.values()), (Spacing(remark="has no time column, so its rate is unknown"), 0))
    channels: list[Channel] = []
    spacing = problem = first
    warnings, unused = [], []
    for heading, values in columns:
        spacing, length = timed.get(id(heading), (spacing, length))
        if heading.role in ("", "emg") and _has_numbers(values):
            settled = _settled(spacing, heading.rate_hz or stated_hz)
            values = values[: length or _known_length(values)] if apart else values
            samples = spread_out(values, settled.places)
            channels.append(held_channel(heading.name, heading.unit, settled.rate_hz, samples, heading.role == "emg"))
            problem = problem if settled.rate_hz else settled
            if settled.rate_hz and settled.remark:
                warnings.append(f"{name} {settled.remark}")
            if not settled.rate_hz and "evenly" in settled.remark:
                warnings.append(f"{name} has uneven time steps. Its rows are taken as evenly spaced.")
        elif heading.role in ("", "emg") and heading.name:
            unused.append(heading.name)
    if not channels:
        raise InputError(f"{name} has no column of numbers that could be a signal. Export the signal as a plain table.")
    if unused:
        warnings.append(f"These columns of {name} hold no signal, and are left out: {', '.join(unused)}.")
    rate_hz = channels[0].rate_hz or request.rate_hz or 1.0
    spans, markers = _labels(columns, rate_hz, _settled(first, stated_hz).places)
    return Contents(channels, spans, markers, warnings, rate_problem=problem.remark, guess_hz=problem.guess_hz)


def runs_of(values: NDArray[Any], rate_hz: float, places: Indices | None = None) -> list[Span]:
    """A span for each run of one label. A column that changes with most rows holds none."""
    numeric = values.dtype.kind == "f"
    values = np.nan_to_num(values, nan=np.inf) if numeric else values
    edges = [0, *(np.flatnonzero(values[1:] != values[:-1]) + 1).tolist(), len(values)]
    spans: list[Span] = []
    for start, stop in itertools.pairwise(edges if len(values) and len(edges) < _MOST_LABELS else []):
        label = " ".join((f"{values[start]:g}".replace("inf", "") if numeric else str(values[start])).split())
        first, last = (start, stop) if places is None else (int(places[start]), int(places[stop - 1]) + 1)
        if spans and folded(spans[-1].label) == folded(label) and spans[-1].stop_s == first / rate_hz:
            spans[-1] = dataclasses.replace(spans[-1], stop_s=last / rate_hz)
        elif label:
            spans.append(Span(first / rate_hz, last / rate_hz, label))
    return spans


def _labels(columns: Sequence[Column], rate_hz: float, places: Indices | None) -> tuple[list[Span], list[Span]]:
    spans: list[Span] = []
    markers: list[Span] = []
    for heading, values in columns:
        if heading.role in ("label", "marker"):
            runs = runs_of(values, rate_hz, places)
            sparse = len(runs) < len(values) / 2 and all((run.stop_s - run.start_s) * rate_hz < 1.5 for run in runs)
            if heading.role == "marker" or sparse:
                markers += [marker(run.start_s, run.label) for run in runs if run.label != "0"]
            else:
                spans = spans or runs
    return spans, markers


def _with_unnamed_time(columns: Sequence[Column]) -> Sequence[Column]:
    (heading, values), others = columns[0], columns[1:]
    if heading.role or heading.unit or values.dtype.kind != "f" or not any(_has_numbers(each) for _, each in others):
        return columns
    if not counts_up(values):
        return columns
    role = "skip" if any(other.role == "time" for other, _ in others) else "time"
    return [(dataclasses.replace(heading, role=role), values), *others]


def _timed(heading: Heading, times: Samples, apart: bool, request: Request) -> tuple[Spacing, int]:
    """A slower channel ends early, and its cells after that are empty or zero."""
    length = int(np.nanargmax(times)) + 1 if apart else len(times)
    hinted = request.hints.time_unit
    return spacing_of(times[:length], heading.unit if hinted == "auto" else hinted), length


def _settled(spacing: Spacing, stated_hz: float | None) -> Spacing:
    if not stated_hz:
        return spacing
    if not spacing.rate_hz:
        uneven = "has uneven time steps. Its rows are taken as evenly spaced." if "evenly" in spacing.remark else ""
        return Spacing(stated_hz, remark=uneven)
    if abs(spacing.rate_hz / stated_hz - 1) > _AGREEING:
        return Spacing(remark=f"states {stated_hz:g} Hz, but its times give {spacing.rate_hz:g} Hz")
    return dataclasses.replace(spacing, rate_hz=stated_hz)


def _has_numbers(values: NDArray[Any]) -> bool:
    return values.dtype.kind == "f" and len(values) > 0 and not (np.isnan(values[0]) and np.isnan(values).all())


def _known_length(values: Samples) -> int:
    return len(values) - int(np.isnan(values[::-1]).argmin())
