"""What the lines above a plain table say: titles, units and a rate."""

import re

from emgstudio.files.readers.formats.text.cells import number, split
from emgstudio.files.readers.formats.text.table import Table, unclear
from emgstudio.files.readers.interpretation.headings import Heading, heading_of, is_unit
from emgstudio.files.readers.interpretation.timing import SECONDS_PER

_GAP = r"[\s\"':=,;]*"
_VALUE = rf"{_GAP}(?:[(\[]\s*(\w+)\s*[)\]])?{_GAP}(\d[\d.,]*(?:e[-+]?\d+)?){_GAP}([^\W\d]*)"
_RATE = re.compile(
    rf"(?:sampl\w*[ _-]?(?:rate|freq\w*)|\bfs|^[\s#%\"]*(?:frequency|rate))(?:_hz)?{_VALUE}",
    re.IGNORECASE | re.MULTILINE,
)
_INTERVAL = re.compile(rf"sampl\w*[ _-]?(?:interval|period){_VALUE}", re.IGNORECASE)
_UNIT = re.compile(rf"^[\s#%\"]*units?\b{_GAP}([^\s\"',;]+){_GAP}$", re.IGNORECASE | re.MULTILINE)


def describe_plainly(table: Table) -> None:
    lines = [line for line in table.above if line.strip(' \t,;"#%-=')]
    rows = [_titles(line, table.delimiter) for line in lines[-2:]]
    if rows and table.names_rows and len(rows[-1]) == table.width - 1:
        rows[-1].insert(0, "index")
    units: list[str] = []
    if len(rows) == 2 and _are_units(rows[1]) and len(rows[0]) >= max(len(rows[1]), table.width):
        units, lines = rows.pop(), lines[:-1]
    titles = rows[-1] if rows and _is_header(table, lines[-1], rows[-1]) else []
    preamble = "\n".join(line[:300] for line in (lines[:-1] if titles else lines))
    units += [""] * (len(titles) - len(units))
    table.headings = [heading_of(title, unit) for title, unit in zip(titles, units, strict=False)]
    table.headings += [Heading() for _ in range(table.width - len(titles))]
    if titles and not titles[0] and not units[0]:
        table.headings[0].role = "skip" if any(each.role == "time" for each in table.headings) else ""
    if common := _UNIT.search(preamble):
        for heading in table.headings[not titles and table.width > 1 :]:
            heading.unit = heading.unit or (None if heading.role else common[1])
    table.rate_hz = stated_rate_hz(preamble)


def stated_rate_hz(text: str) -> float | None:
    """None also for a number like 2,000, which could mean two rates."""
    for pattern in (_RATE, _INTERVAL):
        for found in pattern.finditer(text):
            written, unit = found[2].rstrip(",."), (found[1] or found[3]).casefold()
            if not (value := number(written)):
                continue
            if pattern is _INTERVAL:
                return 1 / value / SECONDS_PER[unit] if unit in SECONDS_PER else None
            if unit in ("khz", "ks"):
                return 1000 * value
            return None if value < 20 or re.fullmatch(r"\d{1,2}[.,]\d{3}([.,]\d+)?", written) else value
    return None


def _titles(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"^\s*[#%]+ *", "", line) if not re.match(r"#[,;\t]", line) else f"index{line[1:]}"
    if delimiter == " ":
        line = re.sub(r"(?<=[^\s\"]) ([(\[])", r"\1", line)
    cells = split(line, delimiter)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell not in ("", "-")]
    return bool(filled) and 2 * sum(map(is_unit, filled)) > len(filled)


def _is_header(table: Table, line: str, titles: list[str]) -> bool:
    if stated_rate_hz(line[:300]) or _UNIT.search(line[:300]):
        return False
    if len(titles) == table.width or (len(titles) > table.width > 1 and table.delimiter != " " and line[0] not in "#%"):
        return table.width > 1 or not (line.lstrip().startswith(("#", "%")) and len(line.split()) > 3)
    if len(titles) < 2 or table.delimiter == " " or table.width == 1 or line.lstrip().startswith(("#", "%")):
        return False
    raise unclear(f"The header of {table.name} has {len(titles)} columns, but its rows have {table.width}.")
