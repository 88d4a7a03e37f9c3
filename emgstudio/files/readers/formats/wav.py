"""WAV, through `soundfile`. It has no unit, so whole numbers stay the converter's counts."""

import contextlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import soundfile

from emgstudio.files.access import read_bytes
from emgstudio.files.readers.contents import Channel, Contents, Request
from emgstudio.recording import Samples

NOTE = "EMG Studio "
"""An export's comment starts with this, and goes on with the true rate, names, units and scale as JSON."""

_FULL_SCALES = {"PCM_U8": 2**7, "PCM_S8": 2**7, "PCM_16": 2**15, "PCM_24": 2**23, "PCM_32": 2**31}


def read_wav(path: Path, request: Request) -> Contents:
    with path.open("rb") as raw, soundfile.SoundFile(raw) as file:
        count, frames = file.channels, file.frames
        facts: dict[str, Any] = {"rate_hz": file.samplerate, "scale": _FULL_SCALES.get(file.subtype, 1)}
        with contextlib.suppress(ValueError):
            facts |= json.loads(file.comment.removeprefix(NOTE)) if file.comment.startswith(NOTE) else {}

    def fetch(rows: Sequence[int], start: int, stop: int) -> Samples:
        with path.open("rb") as raw:
            return soundfile.read(raw, start=start, stop=stop, always_2d=True)[0].T[list(rows)] * facts["scale"]

    start, size = read_bytes(path, 8), path.stat().st_size
    claimed = int.from_bytes(start[4:], "little") + 8 if start.startswith(b"RIFF") else 0
    short = (
        f"{path.name} is cut short: it holds {100 * size // max(claimed, 1)} % of what its header says. Copy it again."
    )
    pairs = zip(facts.get("names", [""] * count), facts.get("units", [None] * count), strict=True)
    channels = [
        Channel(str(name), unit and str(unit), float(facts["rate_hz"]), frames, fetch, row, "names" in facts)
        for row, (name, unit) in enumerate(pairs)
    ]
    warnings = [short] if size + 1 < claimed < 2**32 else []
    return Contents(channels, warnings=warnings, simulated=bool(facts.get("simulated")))
