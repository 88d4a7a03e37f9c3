"""Measures and firings as CSV tables, for a spreadsheet or a statistics program."""

from pathlib import Path

from emgstudio.files.access import PathLike
from emgstudio.files.cells import number_cell, text_cell
from emgstudio.files.tables.titled import write_table
from emgstudio.needle.editing.findings import Findings
from emgstudio.needle.examination.study import Study
from emgstudio.needle.measures.motor_unit import MEASURES, MotorUnit

_PLACE = ("muscle", "site", "recording", "unit", "verdict", "simulated")


def save_measures(source: Findings | Study, path: PathLike, *, overwrite: bool = False) -> None:
    """Save a CSV table with a row of MUAP measures for each motor unit.

    Parameters
    ----------
    source
        The findings in one recording, or a whole study.
    path
        The new file.
    overwrite
        Whether a file that exists may be replaced.
    """
    rows = (
        [
            *place,
            len(unit.firings_s),
            number_cell(unit.quality),
            unit.grade,
            *(number_cell(unit.measures[name]) for name in MEASURES),
            text_cell(unit.note),
            str(unit.counted).lower(),
            text_cell(unit.not_counted_because or ""),
        ]
        for place, unit in _units(source)
    )
    titles = [*_PLACE, "firings", "quality", "grade", *MEASURES, "note", "counted", "not_counted_because"]
    write_table(Path(path), titles, rows, overwrite)


def save_firings(source: Findings | Study, path: PathLike, *, overwrite: bool = False) -> None:
    """Save a CSV table with a row for each firing, timed in seconds.

    Parameters
    ----------
    source
        The findings in one recording, or a whole study.
    path
        The new file.
    overwrite
        Whether a file that exists may be replaced.
    """
    rows = ([*place, f"{time_s:.6f}"] for place, unit in _units(source) for time_s in unit.firings_s.tolist())
    write_table(Path(path), [*_PLACE, "time_s"], rows, overwrite)


def _units(source: Findings | Study) -> list[tuple[list[object], MotorUnit]]:
    sites = (
        [(site.muscle, site.link.name, site.findings) for site in source.sites]
        if isinstance(source, Study)
        else [("", "", source)]
    )
    return [
        ([text_cell(muscle), number, text_cell(name), unit.id, unit.verdict, str(findings.simulated).lower()], unit)
        for number, (muscle, name, findings) in enumerate(sites, 1)
        for unit in findings.units
    ]
