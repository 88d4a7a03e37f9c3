"""Measures and firings as CSV tables, for a spreadsheet or a statistics program."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from emgstudio.files.access import PathLike, write_atomically
from emgstudio.needle.findings import Findings
from emgstudio.needle.study import Study
from emgstudio.needle.unit import MEASURES, MotorUnit

_PLACE = ("muscle", "site", "recording", "unit", "verdict", "simulated")


def save_measures(source: Findings | Study, path: PathLike, *, overwrite: bool = False) -> None:
    """A row for each unit."""
    rows = (
        [
            *place,
            len(unit.firings_s),
            _cell(unit.quality),
            unit.grade,
            *(_cell(unit.measures[name]) for name in MEASURES),
            _text(unit.note),
        ]
        for place, unit in _units(source)
    )
    _write(Path(path), [*_PLACE, "firings", "quality", "grade", *MEASURES, "note"], rows, overwrite)


def save_firings(source: Findings | Study, path: PathLike, *, overwrite: bool = False) -> None:
    """A row for each firing."""
    rows = ([*place, f"{time_s:.6f}"] for place, unit in _units(source) for time_s in unit.firings_s.tolist())
    _write(Path(path), [*_PLACE, "time_s"], rows, overwrite)


def _units(source: Findings | Study) -> list[tuple[list[object], MotorUnit]]:
    sites = (
        [(site.muscle, site.link.name, site.findings) for site in source.sites]
        if isinstance(source, Study)
        else [("", "", source)]
    )
    return [
        ([_text(muscle), number, _text(name), unit.id, unit.verdict, str(findings.simulated).lower()], unit)
        for number, (muscle, name, findings) in enumerate(sites, 1)
        for unit in findings.units
    ]


def _cell(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"


def _text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _write(path: Path, titles: Sequence[str], rows: Iterable[Sequence[object]], overwrite: bool) -> None:
    table = io.StringIO()
    csv.writer(table).writerows([titles, *rows])
    text = table.getvalue()
    # Excel needs the mark to read anything beyond ASCII.
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace"), overwrite)
