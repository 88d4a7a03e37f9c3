"""`emgstudio limits`"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, progress_bar, table
from emgstudio.files.access import check_writable

if TYPE_CHECKING:
    from emgstudio.needle.examination.study import Muscle

LIMITS_HELP = "A table of reference limits; built-in, for the biceps; examples, for published ones; or none"


def add_to(commands: shared.Commands) -> None:
    group = shared.add_group(commands, "limits", "build and check reference limits")
    building = shared.add_command(group, "build", build, "build limits for each muscle from healthy controls")
    building.add_argument(
        "controls", nargs="+", metavar="STUDY|MANIFEST", help="a study per control, or a list of them"
    )
    building.add_argument("--source", default="Own controls", metavar="TEXT", help="what reports call these limits")
    shared.add_reading(building)
    showing = shared.add_command(
        group, "show", show, "check a table of limits, or list the built-in ones or the examples"
    )
    showing.add_argument("limits", metavar="CSV|built-in|examples")
    for parser in (building, showing):
        shared.add_output(parser, "CSV", "where to save the limits", required=parser is building)


def build(options: argparse.Namespace) -> None:
    check_writable(options.out, options.overwrite)
    with progress_bar() as progress:
        limits = emgstudio.limits_from_files(
            options.controls, source=options.source, progress=progress, **shared.reading(options)
        )
    _finish(options, limits)


def show(options: argparse.Namespace) -> None:
    _finish(options, _load(options.limits))


def named_limits(name: str | None) -> emgstudio.Limits | None:
    return None if name is None else _load(name)


def comparison_lines(muscle: Muscle, limits: emgstudio.Limits) -> list[str]:
    from emgstudio.reports.needle.muscle_words import COMPARISON_TITLES, comparison_cells, limits_with_caveats

    if not (comparisons := emgstudio.compare_with_limits(muscle, limits)):
        return []
    lines = [
        *table(COMPARISON_TITLES, map(comparison_cells, comparisons)),
        limits_with_caveats(limits.of(muscle.name, muscle.age)),
    ]
    return [f"  {line}" for line in lines]


def _load(name: str) -> emgstudio.Limits:
    from emgstudio.files.tables.limits import built_in_limits

    special = {"built-in": built_in_limits, "examples": emgstudio.example_limits, "none": emgstudio.Limits}
    return special[name]() if name in special and not Path(name).is_file() else emgstudio.load_limits(name)


def _finish(options: argparse.Namespace, limits: emgstudio.Limits) -> None:
    from emgstudio.reports.needle.muscle_words import limits_with_caveats
    from emgstudio.reports.needle.summaries import summarise_limit

    if options.out:
        emgstudio.save_limits(limits, options.out, overwrite=options.overwrite)
    rows = [
        (
            row.muscle,
            row.measure,
            _span(row.mean_low, row.mean_high),
            _span(row.outlier_low, row.outlier_high),
            "any" if row.holds_at(None) else _span(row.age_from or 0, row.age_to or 120),
            row.rule or "–",
        )
        for row in limits.rows
    ]
    titles = ["Muscle", "Measure", "Limits of the mean", "Outlier limits", "Age", "Rule"]
    lines = [*table(titles, rows), limits_with_caveats(limits.rows)]
    summary = {"limits": [summarise_limit(row) for row in limits.rows], "warnings": limits.warnings}
    finish(options, summary, [*lines, f"Saved as {options.out}"] if options.out else lines)


def _span(low: float | None, high: float | None) -> str:
    if low is None or high is None:
        return "–"
    return " to ".join(f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}" for value in (low, high))
