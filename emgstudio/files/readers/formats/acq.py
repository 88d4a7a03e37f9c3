"""Biopac AcqKnowledge files, through `bioread`."""

import re
from pathlib import Path

import bioread
import numpy as np

from emgstudio.errors import InputError
from emgstudio.files.readers.contents import Contents, Request, held_channel, marker


def read_acq(path: Path, request: Request) -> Contents:
    header = bioread.read_headers(str(path))
    claimed = sum(each.point_count * each.sample_size for each in header.channels)
    if not header.is_compressed and claimed > path.stat().st_size:
        raise InputError(f"{path.name} is cut short: it claims {claimed} bytes of samples. Copy it again.")
    file = bioread.read_file(str(path))
    channels = [
        held_channel(each.name, each.units, each.samples_per_second, np.asarray(each.data, dtype=float))
        for each in file.channels
    ]
    events = [
        marker(each.sample_index / file.samples_per_second, each.text or each.type) for each in file.event_markers or ()
    ]
    joins = [each for each in events if re.fullmatch(r"Segment \d+", each.label)]
    remarks = [f"{path.name} has {len(joins)} segments, which are joined as they come."] if len(joins) > 1 else []
    return Contents(channels, (), [each for each in events if each not in joins], remarks)
