"""Our own recordings, also those that a crash cut off or that are still being written."""

import contextlib
import json
import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from emgstudio.errors import InputError
from emgstudio.files.access import DAMAGE, PathLike, read_bytes
from emgstudio.files.emgrec import APPLICATION_ID, FORMAT_VERSION, TABLES, journal_of
from emgstudio.progress import Progress
from emgstudio.recording import Recording, Span

_ROWS_AT_ONCE = 50
"""A recorder cannot commit while these are read."""
_MOST_MISSING = 2**29
_GAPS_NAMED = 3


def is_emgrec(start: bytes) -> bool:
    return start.startswith(b"SQLite format 3\0") and int.from_bytes(start[68:72]) == APPLICATION_ID


def read_emgrec(path: Path, rate_hz: float | None, progress: Progress) -> Recording:
    with _opened(path) as tables:
        about = {key: json.loads(value) for key, value in tables.rows("about")}
        names, true_hz = tuple(map(str, about["channel_names"])), float(about["rate_hz"])
        length = max((first + count for first, count in tables.rows("blocks", "first, count")), default=0)
        if not length:
            raise InputError(f"{path.name} holds no samples: it ended before any were kept. Record again.")
        if length * len(names) > path.stat().st_size // 8 + _MOST_MISSING:
            raise ValueError("it claims more samples than it holds")
        samples, filled = np.full((len(names), length), np.nan), 0
        for first, count, crc, content in tables.rows("blocks"):
            progress.report(min(first / length, 1), "Reading")
            if first + count > length:
                break
            if zlib.crc32(content) == crc and first >= filled:
                samples[:, first : first + count] = np.frombuffer(content, "<f8").reshape(len(names), count)
                filled = first + count
            else:
                tables.damaged = True
        samples.flags.writeable = False
        cues = {(start, stop, label): kept for start, stop, label, kept in tables.rows("cues")}
        spans = [Span(float(start), float(stop), str(label)) for (start, stop, label), kept in cues.items() if kept]
        gaps = [(first / true_hz, count / true_hz, reason) for first, count, reason in tables.rows("gaps")]
        markers = tuple(Span(float(time_s), float(time_s), str(label)) for time_s, label in tables.rows("markers"))
        warnings = [*map(str, about["warnings"]), *_gap_warnings(path.name, gaps)]
        if tables.damaged:
            warnings.append(f"{path.name} is cut short or damaged. It is read as far as it is whole.")
        elif not about.get("closed"):
            warnings.append(f"{path.name} was not closed: it was interrupted at {length / true_hz:.1f} s, or goes on.")
        return Recording(
            samples[:, :filled] if filled < length else samples,
            true_hz,
            channel_names=names,
            units=tuple(about["units"]),
            spans=tuple(span for span in spans if span.stop_s <= filled / true_hz),
            markers=markers,
            name=path.name,
            simulated=bool(about["simulated"]),
            warnings=tuple(warnings),
        )


def read_decisions(path: PathLike) -> list[dict[str, Any]]:
    """Those that were made while the file was recorded."""
    keys = [column.split()[0] for column in TABLES["decisions"].split(",")]
    with _opened(Path(path)) as tables:
        return [dict(zip(keys, row, strict=True)) for row in tables.rows("decisions")]


def _gap_warnings(name: str, gaps: list[tuple[float, float, str]]) -> list[str]:
    named = [f"{name} has a gap of about {length_s:.2f} s at {at_s:.2f} s. {why}" for at_s, length_s, why in gaps]
    return [*named[:_GAPS_NAMED], *[f"It has {len(gaps)} gaps in all."] * (len(gaps) > _GAPS_NAMED)]


class _Tables:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.damaged = False

    def rows(self, table: str, columns: str = "*") -> Iterator[tuple[Any, ...]]:
        """As far as they can be read."""
        last, at_once = -1, _ROWS_AT_ONCE
        while True:
            query = f"SELECT rowid, {columns} FROM {table} WHERE rowid > ? ORDER BY rowid LIMIT {at_once}"
            try:
                rows = self._database.execute(query, (last,)).fetchall()
            except sqlite3.DatabaseError:
                if at_once == 1:
                    self.damaged = True
                    return
                at_once = 1
                continue
            if not rows or rows[-1][0] <= last:
                return
            last = rows[-1][0]
            yield from (row[1:] for row in rows)


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[_Tables]:
    if not is_emgrec(start := read_bytes(path, 100)):
        raise InputError(f"{path.name} is not an EMG Studio recording, or its start is damaged. Use another copy.")
    if (version := int.from_bytes(start[60:64])) > FORMAT_VERSION:
        raise InputError(f"{path.name} has format version {version}, which is newer than this program. Update it.")
    try:
        with contextlib.closing(_connect(path)) as database:
            schema = {sql for (sql,) in database.execute("SELECT sql FROM sqlite_master")}
            if not schema >= {f"CREATE TABLE {table} ({columns})" for table, columns in TABLES.items()}:
                raise ValueError("its tables are not ours")  # A view in a table's place could run any query.
            yield _Tables(database)
    except (*DAMAGE, sqlite3.Error) as error:
        raise InputError(f"{path.name} is damaged or too large to open ({error}). Use another copy.") from error


def _connect(path: Path) -> sqlite3.Connection:
    uri, journal = path.resolve().as_uri(), journal_of(path)
    if journal.exists():
        with contextlib.suppress(sqlite3.Error), contextlib.closing(sqlite3.connect(f"{uri}?mode=rw", uri=True)) as rw:
            rw.execute("BEGIN EXCLUSIVE")  # Undoes a commit that a crash cut off.
    try:
        return _reading(f"{uri}?mode=ro")
    except sqlite3.OperationalError:  # A journal on a disk that cannot be written.
        return _reading(f"{uri}?immutable=1")


def _reading(uri: str) -> sqlite3.Connection:
    database = sqlite3.connect(uri, uri=True)
    try:
        database.execute("PRAGMA writable_schema = ON")  # Makes SQLite bear a file that is shorter than it says.
        database.execute("SELECT 1 FROM sqlite_master").fetchall()
    except sqlite3.Error:
        database.close()
        raise
    return database
