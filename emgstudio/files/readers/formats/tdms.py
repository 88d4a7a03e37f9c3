"""NI TDMS, through `nptdms`."""

import logging
import threading
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from emgstudio.errors import InputError
from emgstudio.files.readers.contents import Channel, Contents, Request
from emgstudio.files.readers.interpretation.headings import heading_of
from emgstudio.files.readers.interpretation.timing import Spacing, spacing_of
from emgstudio.files.readers.interpretation.variables import stated_rate_hz
from emgstudio.recording import Samples

log_manager.set_level(logging.CRITICAL)


def read_tdms(path: Path, request: Request) -> Contents:
    file, turn, size = TdmsFile.open(path), threading.Lock(), path.stat().st_size
    groups = [(group, [each for each in group.channels() if _is_signal(each)]) for group in file.groups()]
    every, channels, remarks = [each for _, own in groups for each in own], [], []
    timing = Spacing(remark="does not state its sampling rate")

    def fetch(rows: Sequence[int], start: int, stop: int) -> Samples:
        with turn:
            return np.array([every[row].read_data(start, stop - start) for row in rows], dtype=float)

    weakref.finalize(fetch, file.close)
    if sum(map(len, every)) > size:
        raise InputError(f"{path.name} claims more samples than it holds. Copy it again.")
    if file.file_status.incomplete_final_segment:
        lengths = list((file.file_status.channel_statuses or {}).values())
        lacking = max((each.expected_length - each.read_length for each in lengths), default=0)
        extent = f": at least {lacking} samples are missing" if lacking > 0 else ""
        remarks.append(f"{path.name} is cut short{extent}. Copy it again.")
    for group, own in groups:
        headings = [heading_of(each.name) for each in own]
        clocks = [(each, heading) for each, heading in zip(own, headings, strict=True) if heading.role == "time"]
        for each, heading in zip(own, headings, strict=True):
            if heading.role == "time":
                continue
            rate_hz = _waveform_hz(each.properties) or stated_rate_hz(
                {**file.properties, **group.properties, **each.properties}
            )
            if not rate_hz and clocks:
                hinted, (clock, title) = request.hints.time_unit, clocks[0]
                times = np.asarray(clock[:], dtype=float)
                timing = spacing_of(times, title.unit or _unit(clock.properties) if hinted == "auto" else hinted)
                rate_hz, clocks = timing.rate_hz, []
                group.properties["rate"] = rate_hz
                if rate_hz and timing.remark:
                    remarks.append(f"{path.name} has uneven time steps.")
            name = f"{group.name}: {heading.name}" if sum(bool(own) for _, own in groups) > 1 else heading.name
            unit = _unit(each.properties) or heading.unit
            channels.append(Channel(name, unit, rate_hz, len(each), fetch, every.index(each)))
    return Contents(channels, warnings=remarks, rate_problem=timing.remark, guess_hz=timing.guess_hz)


def _is_signal(channel: Any) -> bool:
    return len(channel) > 0 and channel.dtype.kind in "fiub"


def _waveform_hz(properties: Mapping[str, Any]) -> float | None:
    """An increment of 1 is LabVIEW's word for none."""
    step_s = properties.get("wf_increment")
    return float(f"{1 / step_s:.10g}") if isinstance(step_s, float) and 0 < step_s != 1 else None


def _unit(properties: Mapping[str, Any]) -> str | None:
    folded = {key.casefold(): value for key, value in properties.items()}
    return next(
        (str(folded[key]) for key in ("unit_string", "ni_unitdescription", "unit", "units") if folded.get(key)), None
    )
