"""Reference limits as CSV, with a row for each measure of each muscle."""

import re
from pathlib import Path

from emgstudio.errors import InputError, SettingError
from emgstudio.files.access import PathLike
from emgstudio.files.cells import number_cell, text_cell
from emgstudio.files.tables.titled import TitledTable, number_in, text_in, write_table
from emgstudio.needle.examination.limits import Limit, Limits, rule_of_unnamed
from emgstudio.package_files import RESOURCES

_NEEDED = ("muscle", "measure", "mean", "sd")
_NUMBERS = ("mean", "sd", "outlier_low", "outlier_high", "controls")
_LATER_NUMBERS = ("rule", "low", "high", "unit_sd", "age_from", "age_to", "exponent", "turns_from", "turns_to")
_TITLES = ("muscle", "measure", *_NUMBERS, "source", "example", *_LATER_NUMBERS)
_TRUTHS = {"": False, "false": False, "no": False, "0": False, "true": True, "yes": True, "1": True}
_PLAUSIBLE = {"amplitude_uv": (20, 20_000), "duration_ms": (1, 50), "polyphasic": (0, 1)}

BUILT_IN = RESOURCES / "limits" / "biceps.csv"


def save_limits(limits: Limits, path: PathLike, *, overwrite: bool = False) -> None:
    """Save reference limits as a CSV table, with a row for each measure of each muscle.

    Parameters
    ----------
    limits
        What to save.
    path
        The new file.
    overwrite
        Whether a file that exists may be replaced.
    """
    rows = (
        [
            text_cell(row.muscle),
            row.measure,
            *(number_cell(getattr(row, name)) for name in _NUMBERS),
            text_cell(" ".join(row.source.split())),
            str(row.example).lower(),
            *(number_cell(getattr(row, name)) for name in _LATER_NUMBERS),
        ]
        for row in limits.rows
    )
    write_table(Path(path), _TITLES, rows, overwrite)


def load_limits(path: PathLike) -> Limits:
    """Read reference limits.

    Parameters
    ----------
    path
        A CSV table with at least the columns muscle, measure, mean and sd.

    Returns
    -------
    Limits
        Its rows, with a warning about any column that is not used.
    """
    path = Path(path)
    table = TitledTable(path, "a table of limits", "muscle")
    if missing := [title for title in _NEEDED if title not in table.titles]:
        raise InputError(f"{path.name} has no column '{missing[0]}'. Limits have the columns {', '.join(_TITLES)}.")
    rows: dict[object, Limit] = {}
    for _, where, cells in table.rows():
        row = _limit(cells, where, path.name, "rule" in table.titles)
        if rows.setdefault((row.muscle.casefold(), row.measure, row.age_from, row.age_to), row) is not row:
            raise InputError(f"{where} gives {row.measure} of {row.muscle} a second time. Remove one of the two.")
    if not rows:
        raise InputError(f"{path.name} lists no limits. Add a row for each measure of each muscle.")
    unread = [title for title in table.titles if title and title not in _TITLES]
    warning = f"{path.name} has columns that are not used: {', '.join(unread)}. Those read are {', '.join(_TITLES)}."
    return Limits(tuple(rows.values()), (warning,) if unread else ())


def built_in_limits() -> Limits:
    """Give limits for the biceps, measured by this program's own rule on four public controls.

    They are a starting point. The controls are young and from one hospital, so a lab should build its own.

    Returns
    -------
    Limits
        Those of the MUAP measures, of recruitment and of the turns/amplitude cloud.

    Examples
    --------
    >>> import emgstudio
    >>> [limit.measure for limit in emgstudio.built_in_limits().of("Left biceps")]
    ['duration_ms', 'amplitude_uv', 'thickness_ms', 'polyphasic']
    """
    return load_limits(BUILT_IN)


def _limit(cells: dict[str, str], where: str, file_name: str, names_rules: bool) -> Limit:
    mean, sd, low, high, controls = (number_in(cells, name, where) for name in _NUMBERS)
    muscle, example = text_in(cells, "muscle"), _TRUTHS.get(cells.get("example", "").casefold())
    if not muscle or mean is None or sd is None:
        raise InputError(f"{where} lacks its muscle, mean or sd. Fill it in, or remove the line.")
    if example is None:
        raise InputError(f"{where} has {cells['example']!r} under example. Write true or false.")
    # "Amplitude (µV)" names its unit as well as amplitude_uv does.
    measure = "_".join(re.findall(r"[^\W_]+", cells["measure"].casefold().replace("μ", "u")))
    least, most = _PLAUSIBLE.get(measure, (mean, mean))
    if not least <= mean <= most:
        raise InputError(
            f"{where} has a mean {measure} of {mean:g}, where {least} to {most} is expected. Check its unit."
        )
    rule, *later = (number_in(cells, name, where) for name in _LATER_NUMBERS)
    count, source = int(controls) if controls else None, text_in(cells, "source") or file_name
    named_rule = int(rule) if rule else None
    try:
        rule_in_force = named_rule if names_rules else rule_of_unnamed(count)
        return Limit(muscle, measure, mean, sd, low, high, count, source, example, rule_in_force, *later)
    except SettingError as error:
        raise InputError(f"{where}: {error}") from error
