"""What recordings and manifests in CSV have in common."""

import csv
import re
from collections.abc import Iterable

_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's #DIV/0! starts a row, not a comment.


def find_delimiter(first_lines: Iterable[str]) -> str:
    """A tab or a semicolon wins over a comma, which may be a decimal one."""
    unquoted = "".join("".join(line.split('"')[::2]) for line in first_lines)
    return next((delimiter for delimiter in "\t;" if delimiter in unquoted), ",")


def split_cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error:
        return [line]


def is_blank(line: str) -> bool:
    """Empty, a comment, or a spreadsheet's empty row."""
    return not line.strip(' \t,;|"') or bool(_COMMENT.match(line))
