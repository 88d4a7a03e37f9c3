"""`emgstudio muscles`"""

from __future__ import annotations

import argparse
from pathlib import Path

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, table
from emgstudio.needle.examination.muscle_names import find_muscles
from emgstudio.reports.wording import counted


def add_to(commands: shared.Commands) -> None:
    group = shared.add_group(commands, "muscles", "look up a muscle's nerve and roots, or accept its counted units")
    listing = shared.add_command(group, "list", list_muscles, "list the muscles with their nerves and roots")
    listing.add_argument("search", nargs="*", metavar="WORD", help="the start of a name or a nerve, or a root")
    accepting = shared.add_command(group, "accept", accept, "accept a study's counted units that have no verdict")
    accepting.add_argument("study", type=Path, metavar="STUDY")
    accepting.add_argument("--muscle", metavar="NAME", help="only those of this muscle, at all its sites")


def list_muscles(options: argparse.Namespace) -> None:
    muscles = find_muscles(" ".join(options.search))
    rows = [(each.name, each.nerve, each.roots) for each in muscles]
    lines = table(["Muscle", "Nerve", "Roots"], rows) if rows else ["No listed muscle matches. A study takes any name."]
    finish(options, {"muscles": [each._asdict() for each in muscles], "warnings": []}, lines)


def accept(options: argparse.Namespace) -> None:
    from emgstudio.reports.needle.measure_words import muscle_progress
    from emgstudio.reports.needle.summaries import summarise_study
    from emgstudio.workflows.sites import accept_counted

    before = emgstudio.load_study(options.study)
    study = accept_counted(before, options.muscle)
    count = sum(len(new.accepted) - len(old.accepted) for old, new in zip(before.muscles, study.muscles, strict=True))
    emgstudio.save_study(study, options.study, overwrite=True)
    lines = [
        f"Accepted {counted(count, 'unit')}.",
        *(f"{each.name}: {muscle_progress(each)}." for each in study.muscles),
    ]
    finish(options, {**summarise_study(study), "newly_accepted": count, "warnings": []}, lines)
