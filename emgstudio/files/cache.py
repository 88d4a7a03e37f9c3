"""Profiles kept between runs. They hold numbers alone, under a checksum, and the folder can be deleted at any time."""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path

import platformdirs

import emgstudio
from emgstudio.errors import OutputError
from emgstudio.files.access import DAMAGE, write_atomically
from emgstudio.needle.classifying.profile import RECIPE, Profile


def cache_folder() -> Path:
    cache = os.environ.get("EMGSTUDIO_CACHE_DIR") or platformdirs.user_cache_path("emgstudio", appauthor=False)
    return Path(cache) / "profiles"


def cached_profile(folder: Path, depends_on: Sequence[object], compute: Callable[[], Profile]) -> Profile:
    """A cache that is damaged or cannot be written only costs time."""
    key = hashlib.sha256(json.dumps([emgstudio.__version__, RECIPE, *depends_on]).encode()).hexdigest()
    path = folder / f"{key}.json"
    with contextlib.suppress(*DAMAGE):
        seal, text = path.read_text(encoding="ascii").split("\n")
        if seal == _seal(text):
            return Profile(**json.loads(text))
    profile = compute()
    with contextlib.suppress(OSError, OutputError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        text = json.dumps(vars(profile))
        write_atomically(path, f"{_seal(text)}\n{text}".encode(), overwrite=True)
    return profile


def _seal(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
