"""Cells, and the ways in which people write numbers."""

import re
from collections.abc import Sequence

from emgstudio.errors import MissingInfoError
from emgstudio.files.cells import split_cells
from emgstudio.files.hints import DELIMITERS, Hints

CLOCK = re.compile(r"(?:\d[\d./-]{7,9}[ T]+)?(?:(\d{1,3}):)?(\d{1,2}):(\d{1,2}(?:[.,]\d+)?)(?:Z|[+-]\d\d:?\d\d)?")
GROUPING = "'\u2019 \xa0\u202f"

_NUMBER = re.compile(
    rf"[-+−]?(?:(?:\d{{1,3}}(?:[.,{GROUPING}]\d{{3}})+|\d+)(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?", re.IGNORECASE
)
_MISSING = re.compile(r"|[-+]?(nan|inf|infinity)|#?n/?a|null|none|-+", re.IGNORECASE)


def is_number(cell: str) -> bool:
    return len(cell) < 64 and bool(_NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def number(cell: str) -> float | None:
    """For a header, whose decimal mark need not be the table's."""
    found = re.match(r"\s*([-+]?\d*[.,]?\d+(?:e[-+]?\d{1,3})?)", cell, re.IGNORECASE)
    return float(found[1].replace(",", ".")) if found else None


def split(line: str, delimiter: str) -> list[str]:
    return split_cells(" ".join(line.split()) if delimiter == " " else line, delimiter)


def find_delimiter(rows: Sequence[str], hints: Hints) -> str:
    """A tab or a semicolon wins over a comma, which may be a decimal one. A single column gets a semicolon."""
    if hints.delimiter != "auto":
        return DELIMITERS[hints.delimiter]
    bare = ["".join(row.split('"')[::2]).strip(" ") for row in rows]
    present = [each for each in ";\t|, " if 2 * sum(each in row for row in bare) > len(bare)]
    if present[:2] == [",", " "]:
        return max(present, key=lambda each: _share_of_numbers(rows, each))
    return present[0] if present else ";"


def find_decimal(name: str, rows: Sequence[Sequence[str]], delimiter: str, hints: Hints) -> str:
    if hints.decimal != "auto":
        return {"point": ".", "comma": ","}[hints.decimal]
    cells = ([row[place] for row in rows if place < len(row)] for place in range(64))
    columns = [[cell for cell in column if _NUMBER.fullmatch(cell[:64])] for column in cells]
    marked = {cell for column in columns for cell in column if "," in cell or "." in cell}
    if certain := [cell for cell in marked if not re.fullmatch(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", cell)]:
        marks = [_decimal_in(cell) for cell in certain]
        return max(".,", key=marks.count)
    mark = "," if any("," in cell for cell in marked) else "."
    mixed = any(marked.intersection(column) and set(column) - marked for column in columns)
    if mixed and (mark == "," or delimiter == ";"):
        example = min(marked)
        raise MissingInfoError(
            f"{name} has numbers like {example}, whose '{mark}' could mark decimals or thousands. Say which.",
            "decimal",
        )
    return mark


def _decimal_in(cell: str) -> str:
    last = max(".,", key=cell.rfind)
    return last if cell.count(last) == 1 else ".,".replace(last, "")


def _share_of_numbers(rows: Sequence[str], delimiter: str) -> float:
    cells = [cell for row in rows for cell in split(row, delimiter) if cell]
    return sum(is_number(cell) and not cell.endswith(",") and " " not in cell for cell in cells) / max(len(cells), 1)
