"""Manifests: CSV tables that list recordings, or stretches of them, with subjects and labels."""

import dataclasses
import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emgstudio.errors import InputError, MissingInfoError, SettingError
from emgstudio.files.access import PathLike, read_text
from emgstudio.files.delimited import find_delimiter, is_blank, split_cells
from emgstudio.files.readers import read
from emgstudio.gesture.trials import Trial, trials_from_spans
from emgstudio.progress import Progress
from emgstudio.recording import Recording

_COLUMNS = "file, subject, label, repetition, start_s and stop_s"
_TIME_LOOKALIKES = {"start", "stop", "end", "end_s", "start_ms", "stop_ms", "start_time", "stop_time", "end_time"}


@dataclass(frozen=True)
class ManifestRow:
    index: int
    line: int
    file: Path
    subject: str
    label: str | None
    repetition: int
    start_s: float
    stop_s: float | None


def is_manifest(path: Path) -> bool:
    """Whether the file is text whose header has a `file` column."""
    try:
        lines = _numbered_lines(read_text(path, "a manifest", limit=8192))
    except InputError:
        return False
    return bool(lines) and "file" in _titles(lines[0][1])


def read_manifest(path: Path) -> list[ManifestRow]:
    lines = _numbered_lines(read_text(path, "a manifest"))
    titles = _titles(lines[0][1]) if lines else []
    if "file" not in titles:
        raise InputError(f"{path.name} is not a manifest: its first row has no column 'file'. Use {_COLUMNS}.")
    if misnamed := _TIME_LOOKALIKES.intersection(titles):
        raise InputError(f"{path.name} has a column '{min(misnamed)}'. Give times in seconds, as start_s and stop_s.")
    if len(lines) < 2:
        raise InputError(f"{path.name} lists no recordings. Add a row for each trial.")
    delimiter = find_delimiter([lines[0][1]])
    spellings: dict[tuple[str, str], str] = {}
    seen: Counter[tuple[str, str]] = Counter()
    rows = []
    for index, (line, text) in enumerate(lines[1:]):
        where = f"Line {line} of {path.name}"
        values = split_cells(text, delimiter)
        if any(values[len(titles) :]) or any(titles[len(values) :]):
            raise InputError(f"{where} has {len(values)} cells, but the header has {len(titles)}. Mend that line.")
        cells = dict(zip(titles, values, strict=False))
        if not cells["file"]:
            raise InputError(f"{where} names no file. Fill it in, or remove the line.")
        # One name in two spellings must not become two gestures, or put one subject on both sides of a split.
        subject, label = (
            spellings.setdefault((column, name.casefold()), name)
            for column in ("subject", "label")
            for name in [" ".join(cells.get(column, "").split())]
        )
        seen[subject, label] += 1
        repetition = _number(cells, "repetition", where)
        if repetition is not None and not repetition.is_integer():
            raise InputError(f"{where} has the repetition {repetition:g}. Give a whole number.")
        rows.append(
            ManifestRow(
                index=index,
                line=line,
                file=path.parent / cells["file"].replace("\\", "/"),
                subject=subject,
                label=label or None,
                repetition=seen[subject, label] if repetition is None else int(repetition),
                start_s=_number(cells, "start_s", where) or 0.0,
                stop_s=_number(cells, "stop_s", where),
            )
        )
    return rows


def read_trials(
    path: PathLike,
    *,
    subject: str | None = None,
    repetitions: Collection[int] | None = None,
    rate_hz: float | None = None,
    unit: str | None = None,
    channels: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> list[Trial]:
    """The trials of a manifest, or of a recording with labelled spans. The options of `read` apply to every file."""
    path, progress = Path(path), progress or Progress()
    if not is_manifest(path):
        if subject is not None or repetitions is not None:
            raise SettingError(f"{path.name} is not a manifest, so no subject or repetition can be picked from it.")
        try:
            return trials_from_spans(read(path, rate_hz=rate_hz, unit=unit, channels=channels, progress=progress))
        except MissingInfoError as error:
            raise MissingInfoError(f"{path.name} has no column 'file', so it is not a manifest. {error}") from error
    rows = _select(read_manifest(path), path.name, subject, repetitions)
    recordings: dict[Path, Recording] = {}
    trials = []
    for done, row in enumerate(rows):
        progress.report(done / len(rows), "Reading trials")
        try:
            if row.file not in recordings:
                recordings[row.file] = read(row.file, rate_hz=rate_hz, unit=unit, channels=channels)
            trial = Trial(recordings[row.file], row.label, start_s=row.start_s, stop_s=row.stop_s)
        except InputError as error:
            error.args = (f"Line {row.line} of {path.name}: {error}",)
            raise
        trials.append(dataclasses.replace(trial, subject=row.subject, repetition=row.repetition, row=row.index))
    return trials


def read_for_decoding(path: PathLike, progress: Progress, **options: Any) -> Recording | list[Trial]:
    """A manifest's trials, or else the whole recording. The options are those of `read_trials`."""
    picks = [options.pop("subject", None), options.pop("repetitions", None)]
    if is_manifest(Path(path)) or picks != [None, None]:
        return read_trials(path, subject=picks[0], repetitions=picks[1], progress=progress, **options)
    return read(path, progress=progress, **options)


def _select(
    rows: list[ManifestRow], name: str, subject: str | None, repetitions: Collection[int] | None
) -> list[ManifestRow]:
    if subject is not None:
        subjects = ", ".join(dict.fromkeys(row.subject for row in rows))
        if not (rows := [row for row in rows if row.subject.casefold() == subject.casefold()]):
            raise SettingError(f"{name} has no subject {subject!r}. Choose from: {subjects}.")
    if repetitions is not None:
        numbers = ", ".join(map(str, sorted({row.repetition for row in rows})))
        if not (rows := [row for row in rows if row.repetition in repetitions]):
            raise SettingError(f"{name} has none of those repetitions. Choose from: {numbers}.")
    return rows


def _numbered_lines(text: str) -> list[tuple[int, str]]:
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if not is_blank(line)]


def _titles(header: str) -> list[str]:
    return [title.casefold().replace(" ", "_") for title in split_cells(header, find_delimiter([header]))]


def _number(cells: dict[str, str], column: str, where: str) -> float | None:
    if not (text := cells.get(column)):
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{where} has {text!r} as its {column}. Give a number.")
    return value
