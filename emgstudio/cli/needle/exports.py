"""The files that a needle command can write beside its result."""

from __future__ import annotations

import argparse
from pathlib import Path

import emgstudio
from emgstudio.errors import OutputError
from emgstudio.files.access import check_writable


def add_exports(parser: argparse.ArgumentParser, of_a_study: bool = False) -> None:
    group = parser.add_argument_group("exports")
    group.add_argument("--out", type=Path, metavar="EAF", help="save the firings as an EMGLAB annotation")
    group.add_argument("--measures", type=Path, metavar="CSV", help="save a row per unit")
    group.add_argument("--firings", type=Path, metavar="CSV", help="save a row per firing")
    if of_a_study:
        group.add_argument("--findings", type=Path, metavar="CSV", help="save the findings table")
    group.add_argument("--overwrite", action="store_true", help="replace these files if they exist")


def check_exports(options: argparse.Namespace) -> None:
    paths = [path for path in (options.out, options.measures, options.firings, vars(options).get("findings")) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise OutputError("Two exports name the same file. Give each its own.")
    for path in paths:
        check_writable(path, options.overwrite)


def export(options: argparse.Namespace, source: emgstudio.Findings | emgstudio.Study) -> None:
    if options.out:
        if isinstance(source, emgstudio.Study):
            raise OutputError("An annotation holds one recording. Choose its site with --site.")
        emgstudio.save_annotation(source, options.out, overwrite=options.overwrite)
    for path, save in ((options.measures, emgstudio.save_measures), (options.firings, emgstudio.save_firings)):
        if path:
            save(source, path, overwrite=options.overwrite)
