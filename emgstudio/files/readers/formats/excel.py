"""Workbooks. A sheet is read as the table of text that it would be saved as."""

import dataclasses
import datetime
from pathlib import Path

from python_calamine import CalamineWorkbook

from emgstudio.errors import MissingInfoError
from emgstudio.files.readers.contents import Contents, Request
from emgstudio.files.readers.formats.text import read_table

_OTHER_SHEET_SHARE = 0.2


def read_excel(path: Path, request: Request) -> Contents:
    with path.open("rb") as file:  # By content, whatever the suffix.
        book = CalamineWorkbook.from_filelike(file)
    names, part = book.sheet_names, request.hints.part
    sheets = [book.get_sheet_by_index(place) for place in range(len(names))]
    heights = [sheet.height for sheet in sheets]
    long = [place for place, height in enumerate(heights) if height >= _OTHER_SHEET_SHARE * max(heights)]
    if part > len(names) if part else len(long) > 1:
        listed = ", ".join(f"{place + 1} '{names[place]}'" for place in (range(len(names)) if part else long))
        raise MissingInfoError(f"{path.name} has these sheets: {listed}. Choose one by its number.", "part")
    rows = sheets[part - 1 if part else long[0]].to_python(skip_empty_area=False)
    text = "".join("\t".join(map(_written, row)) + "\t\n" for row in rows)
    decimal = "point" if request.hints.decimal == "auto" and any(type(each) is float for each in rows[-1]) else None
    hints = dataclasses.replace(request.hints, delimiter="tab", decimal=decimal or request.hints.decimal)
    return read_table(path.name, text.encode(errors="replace"), dataclasses.replace(request, hints=hints))


def _written(cell: object) -> str:
    if isinstance(cell, datetime.datetime | datetime.time):
        return cell.strftime("%H:%M:%S.%f")
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text or ";" in text else text
