"""The cells of CSV text, as recordings, manifests and exports all have them."""

import csv
import re
import unicodedata
from collections.abc import Iterable

_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")  # A spreadsheet's #DIV/0! starts a row, not a comment.
_FORMULA_STARTS = ("=", "+", "-", "@")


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


def plain_text(cell: str) -> str:
    """As it was before `text_cell`."""
    text = " ".join(cell.split())
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS) else text


def folded(name: str) -> str:
    """The same for every spelling of one name."""
    return unicodedata.normalize("NFKC", name).casefold()


def number_cell(value: float | None) -> str:
    return "" if value is None else f"{value:.6g}"


def text_cell(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
