"""Results kept between runs, under a checksum. They name no person or file, and can be deleted at any time."""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import platformdirs

import emgstudio
from emgstudio.errors import OutputError
from emgstudio.files.access import DAMAGE, write_atomically


def cache_folder(kind: str) -> Path:
    cache = os.environ.get("EMGSTUDIO_CACHE_DIR") or platformdirs.user_cache_path("emgstudio", appauthor=False)
    return Path(cache) / kind


def cached(folder: Path, depends_on: Sequence[object], compute: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """A cache that is damaged or cannot be written only costs time."""
    key = hashlib.sha256(json.dumps([emgstudio.__version__, *depends_on]).encode()).hexdigest()
    path = folder / f"{key}.json"
    with contextlib.suppress(*DAMAGE):
        seal, text = path.read_text(encoding="ascii").split("\n")
        if seal == _seal(text):
            return json.loads(text)
    text = json.dumps(compute())
    with contextlib.suppress(OSError, OutputError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(path, f"{_seal(text)}\n{text}".encode(), overwrite=True)
    return json.loads(text)


def _seal(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
