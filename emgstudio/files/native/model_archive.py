"""The container of an `.emgmodel`: a zip of `model.json` and `.npy` arrays. Opening one never runs code."""

import contextlib
import io
import json
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import emgstudio
from emgstudio.errors import InputError
from emgstudio.files.access import DAMAGE, read_bytes, write_atomically

FORMAT_VERSION = 1
UPDATE = "Update EMG Studio to open it."

Description = dict[str, Any]
Arrays = Mapping[str, NDArray[Any]]
ArrayReader = Callable[[str], NDArray[Any]]

_DESCRIPTION = "model.json"
_MOST_BYTES = 500_000_000


def write_archive(path: Path, kind: str, description: Description, arrays: Arrays, overwrite: bool) -> None:
    head = {"format_version": FORMAT_VERSION, "kind": kind, "written_by": f"emgstudio {emgstudio.__version__}"}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_DESCRIPTION), json.dumps(head | description, indent=1), zipfile.ZIP_DEFLATED)
        for name, array in arrays.items():
            np.save(content := io.BytesIO(), array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(name), content.getvalue(), zipfile.ZIP_DEFLATED)
    write_atomically(path, packed.getvalue(), overwrite)


@contextlib.contextmanager
def open_archive(path: Path) -> Iterator[tuple[Description, ArrayReader]]:
    """Whatever goes wrong while the model is put together counts as damage to the file."""
    content = read_bytes(path, _MOST_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise ValueError("it unpacks to far more than any model")
            description = json.loads(archive.read(_DESCRIPTION))
            if (version := description["format_version"]) > FORMAT_VERSION:
                raise InputError(
                    f"{path.name} has format version {version}, and this program reads up to {FORMAT_VERSION}. {UPDATE}"
                )
            yield description, lambda name: np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
    except (zipfile.BadZipFile, zlib.error, *DAMAGE) as error:
        raise InputError(
            f"{path.name} is damaged, or is not an EMG Studio model ({error}). Copy it again, or train it again."
        ) from error
