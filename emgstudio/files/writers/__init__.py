"""Recordings in other programs' formats. Each writer returns what its format could not keep."""

from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from emgstudio.errors import OutputError
from emgstudio.files.access import PathLike, replacing
from emgstudio.lazy_imports import Table
from emgstudio.progress import Progress
from emgstudio.recording import Recording

WRITERS: Table[Callable[[Recording, BinaryIO, Progress], list[str]]] = Table(
    "format",
    __name__,
    {"edf": "edf:write_edf", "csv": "table:write_csv", "mat": "matlab:write_mat", "wav": "wav:write_wav"},
)


def save_recording(
    recording: Recording,
    path: PathLike,
    *,
    form: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> list[str]:
    """As EDF+, CSV, MAT or WAV, by `form` or else the suffix. Returns what is not kept."""
    path = Path(path)
    if (form := (form or path.suffix[1:]).lower()) not in WRITERS:
        raise OutputError(f"A recording cannot be saved as {path.name}. End the name in .{', .'.join(WRITERS)}.")
    with replacing(path, overwrite) as file:
        return WRITERS[form](recording, file, progress or Progress())
