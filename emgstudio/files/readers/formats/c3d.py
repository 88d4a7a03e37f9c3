"""The analog channels and events of C3D, through `ezc3d`."""

import struct
import tempfile
from pathlib import Path

import ezc3d
import numpy as np

from emgstudio.errors import InputError
from emgstudio.files.readers.contents import Channel, Contents, InMemory, Request, cut_short, marker

_BLOCK = 512
_MIPS = 86


def read_c3d(path: Path, request: Request) -> Contents:
    content = path.read_bytes()
    held, claimed = _frames(content)
    if not held:
        raise InputError(f"{path.name} is cut short before its first frame. Copy it again.")
    with tempfile.TemporaryDirectory() as folder:  # The library opens only plain names.
        (plain := Path(folder) / "plain.c3d").write_bytes(content)
        file = ezc3d.c3d(str(plain))
    samples, header = np.array(file["data"]["analogs"][0]), file["header"]

    def listed(group: str, key: str) -> list[str]:
        entries = file["parameters"].get(group, {})
        return [each for more in ("", "2", "3", "4") for each in entries.get(key + more, {}).get("value", ())]

    rate_hz, frame_hz = float(header["analogs"]["frame_rate"]), float(header["points"]["frame_rate"])
    per_frame = round(rate_hz / frame_hz) if frame_hz else 1
    count = min(samples.shape[1], held * per_frame) if held < claimed else samples.shape[1]
    names, units, about = (
        [*listed("ANALOG", key), *[""] * len(samples)] for key in ("LABELS", "UNITS", "DESCRIPTIONS")
    )
    fetch, start_s = InMemory(samples), header["points"]["first_frame"] / frame_hz if frame_hz else 0.0
    rows = range(len(samples))
    is_emg = ["emg" in about[row].casefold() and units[row].endswith("V") for row in rows]
    channels = [Channel(names[row], units[row], rate_hz, count, fetch, row, is_emg[row], start_s) for row in rows]
    times = np.reshape(file["parameters"].get("EVENT", {}).get("TIMES", {}).get("value", ()), (2, -1))
    sides = [*listed("EVENT", "CONTEXTS"), *[""] * times.shape[1]]
    events = zip(60 * times[0] + times[1], sides, listed("EVENT", "LABELS"), strict=False)
    markers = [marker(time_s, f"{side} {label}") for time_s, side, label in events]
    return Contents(channels, (), markers, cut_short(path.name, count, claimed * per_frame if held < claimed else None))


def _frames(content: bytes) -> tuple[int, int]:
    """Those that are whole, and those that the header claims. The library would fill in the rest."""
    processor = content[(content[0] - 1) * _BLOCK + 3]
    points, analogs, first, last, _, scale, block = struct.unpack_from(
        f"{'>' if processor == _MIPS else '<'}5H4sH", content, 2
    )
    is_float = scale[{85: 1, _MIPS: 0}.get(processor, 3)] >= 128
    frame_bytes = (4 * points + analogs) * (4 if is_float else 2)
    return max(0, len(content) - (block - 1) * _BLOCK) // max(frame_bytes, 1), last - first + 1
