"""Writing `.emgrec` files: SQLite, so that whatever was committed survives a crash."""

import contextlib
import json
import os
import sqlite3
import threading
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

import emgstudio
from emgstudio.errors import OutputError
from emgstudio.files.access import check_writable, write_atomically
from emgstudio.recording import Samples

SUFFIX = ".emgrec"
FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"EMGR")

TABLES = {
    "about": "key TEXT, value TEXT",
    "blocks": "first INTEGER PRIMARY KEY, count INTEGER, crc INTEGER, samples BLOB",
    "gaps": "first INTEGER PRIMARY KEY, count INTEGER, reason TEXT",
    "cues": "start_s REAL, stop_s REAL, label TEXT, kept INTEGER",
    "markers": "time_s REAL, label TEXT",
    "decisions": "stop_s REAL, label TEXT, confidence REAL, output TEXT, speed REAL, reason TEXT",
}

_WAIT_FOR_READERS_S = 60
_SYNC_S = 1.0

Row = tuple[str, Sequence[object]]
"""A table's name, and values for its columns."""


def block_row(first: int, samples: Samples) -> Row:
    content = np.ascontiguousarray(samples, dtype="<f8").tobytes()
    return "blocks", (first, samples.shape[1], zlib.crc32(content, first % 2**32), content)


def about_row(key: str, value: object) -> Row:
    return "about", (key, json.dumps(value))


def journal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


class RecordingFile:
    """A commit reaches the system at once, which is enough to survive a kill. A thread flushes it to the disk.

    It keeps a rollback journal and no write-ahead log, which would hold samples outside the file.
    """

    def __init__(self, path: Path, about: Mapping[str, object], overwrite: bool) -> None:
        self._path, self._closing = path, threading.Event()
        self._unflushed: OSError | None = None
        check_writable(path, overwrite)
        with self._explaining():
            journal_of(path).unlink(missing_ok=True)  # An older file's would be played back into this one.
            write_atomically(path, _blank({"written_by": emgstudio.__version__, **about}), overwrite)
            self._descriptor = os.open(path, os.O_RDWR)
            self._database = sqlite3.connect(path, timeout=_WAIT_FOR_READERS_S, check_same_thread=False)
            self._database.execute("PRAGMA synchronous = OFF")
        self._flusher = threading.Thread(target=self._flush, name="flush", daemon=True)
        self._flusher.start()

    def commit(self, rows: Sequence[Row]) -> None:
        with self._explaining(), self._database:
            for table, values in rows:
                self._database.execute(_insertion(table, values), values)
        self._check_flushed()

    def close(self) -> None:
        self._closing.set()
        self._flusher.join()
        self._database.close()
        os.close(self._descriptor)
        self._check_flushed()

    def _flush(self) -> None:
        for last in iter(lambda: self._closing.wait(_SYNC_S), None):
            try:
                os.fsync(self._descriptor)
            except OSError as error:
                self._unflushed = error
            if last:
                return

    def _check_flushed(self) -> None:
        if self._unflushed:
            with self._explaining():
                raise self._unflushed

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise OutputError(
                f"The recording has stopped, as {self._path.name} cannot be written ({error}). The disk may be full. "
                "What came before is kept. Free some space, or record to another place."
            ) from error


def _blank(about: Mapping[str, object]) -> bytes:
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        for table, columns in TABLES.items():
            database.execute(f"CREATE TABLE {table} ({columns})")
        with database:
            for table, values in map(about_row, about, about.values()):
                database.execute(_insertion(table, values), values)
        return database.serialize()


def _insertion(table: str, values: Sequence[object]) -> str:
    return f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(values))})"
