"""Results go to standard output; progress and warnings go to standard error."""

import argparse
import contextlib
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from emgstudio.progress import Progress, Report
from emgstudio.reports.json_summary import to_json


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield Progress()
        return
    from tqdm import tqdm

    with tqdm(total=1.0, bar_format="{desc:<28.28} {bar} {percentage:3.0f} %", leave=False) as bar:

        def show(report: Report) -> None:
            bar.set_description_str(report.message, refresh=report.message != bar.desc)
            bar.update(max(0.0, min(report.fraction, 1.0) - bar.n))

        yield Progress(show)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def finish(options: argparse.Namespace, summary: dict[str, Any], lines: Iterable[str]) -> None:
    warn(summary.get("warnings", ()))
    marks = ["Simulated: these results say nothing about a real person."] if summary.get("simulated") else []
    print(to_json(summary) if options.json else "\n".join([*marks, *lines]))


def table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    cells = [list(titles), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in cells]
