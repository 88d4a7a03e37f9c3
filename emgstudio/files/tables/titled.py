"""Small CSV tables with a title for each column, as people keep them in a spreadsheet."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from emgstudio.errors import InputError
from emgstudio.files.access import read_text, write_atomically
from emgstudio.files.cells import find_delimiter, is_blank, plain_text, split_cells

_LINES_ABOVE = 5


class TitledTable:
    def __init__(self, path: Path, expected: str, key: str, limit: int = -1) -> None:
        """The header is the first line that has the title `key` among others. A few lines may stand above it."""
        numbered = enumerate(read_text(path, expected, limit).split("\n"), 1)
        lines = [(number, line) for number, line in numbered if not is_blank(line)] or [(1, "")]
        headers = [_titles(line) for _, line in lines[: _LINES_ABOVE + 1]]
        # A recording's preamble can say "File,name.csv", which is no header of ours.
        known = [place for place, each in enumerate(headers) if key in each and {"label", "measure"} & set(each)]
        first = 0 if key in headers[0] or not known else known[0]
        self.titles, self.lines = headers[first], lines[first + 1 :]
        self._name, self._delimiter = path.name, find_delimiter([lines[first][1]])

    def rows(self) -> Iterator[tuple[int, str, dict[str, str]]]:
        """Each line's number, its place in words, and its cells by title."""
        for line, text in self.lines:
            where, values, titles = f"Line {line} of {self._name}", split_cells(text, self._delimiter), self.titles
            if any(values[len(titles) :]) or any(titles[len(values) :]):
                raise InputError(f"{where} has {len(values)} cells, but the header has {len(titles)}. Mend that line.")
            yield line, where, dict(zip(titles, values, strict=False))


def titles_in(path: Path, key: str) -> list[str]:
    """From a glance at the file's start. There are none if it is not text."""
    try:
        return TitledTable(path, "a table", key, limit=8192).titles
    except InputError:
        return []


def number_in(cells: dict[str, str], column: str, where: str) -> float | None:
    if not (text := cells.get(column)):
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{where} has {text!r} as its {column}. Give a number.")
    return value


def text_in(cells: dict[str, str], column: str) -> str:
    return plain_text(cells.get(column, ""))


def write_table(path: Path, titles: Sequence[str], rows: Iterable[Sequence[object]], overwrite: bool) -> None:
    table = io.StringIO()
    csv.writer(table).writerows([titles, *rows])
    text = table.getvalue()
    # Excel needs the mark to read anything beyond ASCII.
    write_atomically(path, text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace"), overwrite)


def _titles(header: str) -> list[str]:
    return [title.casefold().replace(" ", "_") for title in split_cells(header, find_delimiter([header]))]
