"""Reading in a process of its own, for libraries that a damaged file can crash, stall or make fill the memory."""

import contextlib
import dataclasses
import os
import pickle
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from emgstudio.errors import EmgStudioError, InputError
from emgstudio.files.readers.contents import Contents, Request
from emgstudio.files.readers.formats import READERS, read_as
from emgstudio.package_files import IS_BUNDLE

_LEAST_BYTES, _BYTES_PER_BYTE = 2**29, 200
_LEAST_S, _BYTES_PER_S = 20.0, 200_000


def read_isolated(kind: str, path: Path, request: Request) -> Contents:
    """The only pickles are between this process and its own child, in a private folder."""
    with tempfile.TemporaryDirectory() as folder:
        (parcel := Path(folder) / "parcel").write_bytes(pickle.dumps((kind, path, request.rate_hz, request.hints)))
        places = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), *sys.path]))
        child = subprocess.Popen(
            [sys.executable, *(["--read-isolated"] if IS_BUNDLE else ["-P", "-m", __name__]), parcel],
            env={**os.environ, "PYTHONPATH": places, "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        deadline = time.monotonic() + _LEAST_S + path.stat().st_size / _BYTES_PER_S
        try:
            while child.poll() is None and time.monotonic() < deadline:
                request.progress.report(0, f"Reading {path.name}")
                time.sleep(0.01)
        finally:
            child.kill()
        if child.wait():
            raise InputError(
                f"{path.name} is damaged, or claims more than it holds: reading it as {kind.upper()} did not come to "
                "an end. Copy or export it again."
            )
        with parcel.open("rb") as file:
            outcome = pickle.load(file)
    if isinstance(outcome, EmgStudioError):
        raise outcome
    return outcome


def serve(parcel: Path) -> None:
    kind, path, rate_hz, hints = pickle.loads(parcel.read_bytes())
    _ = READERS[kind]  # Its libraries load before the cap is set.
    _cap_memory(_LEAST_BYTES + _BYTES_PER_BYTE * path.stat().st_size)
    outcome: Contents | EmgStudioError
    try:
        outcome = read_as(kind, path, dataclasses.replace(Request(), rate_hz=rate_hz, hints=hints))
    except EmgStudioError as error:
        outcome = error
    with parcel.open("wb") as file:
        pickle.dump(outcome, file, pickle.HIGHEST_PROTOCOL)


def _cap_memory(more_bytes: int) -> None:
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):  # A lower cap is in force already.
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + more_bytes, resource.getrlimit(resource.RLIMIT_AS)[1]))


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
