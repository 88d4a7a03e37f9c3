"""Lab Streaming Layer's XDF, through `pyxdf`."""

import logging
import logging.handlers
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from emgstudio.files.readers.contents import Channel, Contents, InMemory, Request, marker
from emgstudio.files.readers.interpretation.timing import spacing_of, spread_out

_AGREEING = 0.02


def read_xdf(path: Path, request: Request) -> Contents:
    complaints = logging.handlers.BufferingHandler(1000)
    complaints.setLevel(logging.ERROR)
    logging.getLogger("pyxdf").addHandler(complaints)
    streams = [each for each in pyxdf.load_xdf(str(path))[0] if len(each["time_stamps"])]
    channels, markers, remarks = [], [], []
    if complaints.buffer or any("footer" not in each for each in streams):
        remarks.append(f"{path.name} is cut short or damaged. It is read as far as it is whole.")
    signals = [each for each in streams if _first(each["info"], "channel_format") != "string" and _rate_hz(each)]
    for stream in streams:
        name, times = _first(stream["info"], "name"), stream["time_stamps"]
        if not any(stream is each for each in signals):
            markers += [
                marker(time_s, str(values[0])[:80]) for time_s, values in zip(times, stream["time_series"], strict=True)
            ]
            continue
        spacing = spacing_of(times, "s")
        if spacing.rate_hz and spacing.remark:
            remarks.append(f"{path.name} {spacing.remark}")
        if spacing.rate_hz and abs(spacing.rate_hz / _rate_hz(stream) - 1) > _AGREEING:
            remarks.append(
                f"{name} in {path.name} states {_rate_hz(stream):g} Hz, but came at {spacing.rate_hz:.5g} Hz."
            )
        rows = [spread_out(each, spacing.places) for each in np.asarray(stream["time_series"], dtype=float).T]
        listed, fetch = _first(_first(stream["info"], "desc"), "channels"), InMemory(rows)
        about = [*(listed["channel"] if listed else ()), *[""] * len(rows)]
        for row, values in enumerate(rows):
            label = _first(about[row], "label") or f"{name} {row + 1}"
            is_emg = (_first(about[row], "type") or _first(stream["info"], "type")).casefold() == "emg"
            unit = _first(about[row], "unit")
            channels.append(Channel(label, unit, _rate_hz(stream), len(values), fetch, row, is_emg, float(times[0])))
    return Contents(channels, (), markers, remarks)


def _first(entry: Any, key: str) -> Any:
    return ((entry or {}).get(key) or [""])[0] or ""


def _rate_hz(stream: Any) -> float:
    return float(_first(stream["info"], "nominal_srate") or 0)
