"""A file's channels as JSON. The keys are public: add, but never rename."""

import math
from typing import Any

from emgstudio.files.readers.channel_choice import on_one_clock
from emgstudio.files.readers.signal_file import SignalFile
from emgstudio.recording import Recording


def summarise_file(file: SignalFile, recording: Recording, only_chosen: bool) -> dict[str, Any]:
    """`recording` is made from `file`, with the user's word on the rate and unit."""
    chosen = file.choose(recording.channel_names)
    units = dict(zip(recording.channel_names, recording.units, strict=True))
    return {
        "format": file.kind,
        "channels": [
            {
                "name": each.name,
                "unit": units.get(each.name, each.unit),
                "rate_hz": recording.rate_hz if on_one_clock(each, chosen[0]) else each.rate_hz,
                "samples": each.count,
                "first": [None if math.isnan(v) else v for v in file.fetch([each], 0, min(3, each.count))[0].tolist()],
            }
            for each in (chosen if only_chosen else file.channels)
        ],
        "selected": recording.channel_names,
        "duration_s": recording.duration_s,
        "spans": [vars(span) for span in recording.spans],
        "markers": [{"time_s": marker.start_s, "label": marker.label} for marker in recording.markers],
        "simulated": recording.simulated,
    }
