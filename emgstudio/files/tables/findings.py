"""The findings table as CSV."""

from pathlib import Path

from emgstudio.files.access import PathLike
from emgstudio.files.cells import text_cell
from emgstudio.files.tables.titled import write_table
from emgstudio.needle.examination.findings_table import Row, findings_table
from emgstudio.needle.examination.grading import AT_REST, ON_EFFORT
from emgstudio.needle.examination.study import Study


def save_findings_table(study: Study, path: PathLike, *, overwrite: bool = False) -> None:
    """Save the findings table as CSV, with a row for each muscle and side.

    Parameters
    ----------
    study
        The examination.
    path
        The new file.
    overwrite
        Whether a file that exists may be replaced.
    """
    on_effort = [title for column in ON_EFFORT for title in (column, f"{column}_by")]
    titles = ["muscle", "side", "nerve", "roots", *AT_REST, *on_effort, "simulated"]
    rows = [[*_cells(row), str(study.simulated).lower()] for row in findings_table(study)]
    write_table(Path(path), titles, rows, overwrite)


def _cells(row: Row) -> list[str | None]:
    cells = [text_cell(row.muscle), row.side, row.nerve, row.roots]
    for column, cell in row.cells.items():
        cells += [cell.grade or cell.ungraded_because, *([cell.by] if column in ON_EFFORT else [])]
    return cells
