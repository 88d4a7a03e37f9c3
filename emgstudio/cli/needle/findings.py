"""`emgstudio study grade`, `attach`, `detach` and `compare`"""

from __future__ import annotations

import argparse
from pathlib import Path

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, table
from emgstudio.cli.needle.study_output import save_and_show
from emgstudio.errors import SettingError
from emgstudio.needle.examination.grading import ON_EFFORT, SCALES


def add_to(group: shared.Commands) -> None:
    grading = shared.add_command(group, "grade", grade, "grade a muscle in the findings table; it needs no recording")
    attaching = shared.add_command(group, "attach", attach, "keep a stretch of signal with a muscle, for the report")
    detaching = shared.add_command(group, "detach", detach, "remove such a stretch")
    comparing = shared.add_command(
        group, "compare", compare, "compare a muscle with the other side or an earlier visit"
    )
    for parser in (grading, attaching, detaching, comparing):
        parser.add_argument("study", type=Path, metavar="STUDY")
        parser.add_argument("--muscle", metavar="NAME", required=True, help="with its side, as in 'Left deltoid'")
    for column, scale in SCALES.items():
        cleared = "go back to the measures" if column in ON_EFFORT else "leave it not examined"
        grading.add_argument(
            f"--{column.replace('_', '-')}", metavar="GRADE", help=f"{', '.join(scale.grades)}; or clear, to {cleared}"
        )
    moving = grading.add_mutually_exclusive_group()
    moving.add_argument("--move-to", metavar="NAME", help="file its grades and traces under another muscle")
    moving.add_argument("--remove", action="store_true", help="remove its grades and traces")
    source = attaching.add_mutually_exclusive_group(required=True)
    source.add_argument("--site", type=int, metavar="N", help="take the signal from this site")
    source.add_argument("--file", metavar="FILE", help="or from any recording, such as one made at rest")
    attaching.add_argument("--start-s", type=float, metavar="S", required=True, help="from the recording's start")
    attaching.add_argument("--stop-s", type=float, metavar="S", required=True, help="at most 10 s later")
    attaching.add_argument("--caption", default="", metavar="TEXT", help="what it shows")
    attaching.add_argument("--inverted", action="store_true", default=None, help="the file stores negative as positive")
    shared.add_reading(attaching)
    detaching.add_argument("--trace", type=int, metavar="N", required=True, help="from 1, as study show lists them")
    comparing.add_argument("--earlier", type=Path, metavar="STUDY", help="compare with this visit, not the other side")


def grade(options: argparse.Namespace) -> None:
    typed = {column: value for column in SCALES if (value := getattr(options, column)) is not None}
    moves = options.remove or options.move_to is not None
    if options.remove and typed:
        raise SettingError("--remove would remove the grades that are given with it. Give one or the other.")
    study = emgstudio.load_study(options.study) if options.study.exists() or moves else emgstudio.Study()
    if typed or not moves:
        study = study.grade(options.muscle, **{key: None if each == "clear" else each for key, each in typed.items()})
    save_and_show(options, study.move_grades(options.muscle, options.move_to) if moves else study)


def attach(options: argparse.Namespace) -> None:
    study = emgstudio.load_study(options.study)
    source = emgstudio.read(options.file, **shared.reading(options)) if options.file else study.site(options.site)
    choices = {"caption": options.caption, "inverted": options.inverted}
    study = emgstudio.attach_signal(study, options.muscle, source, options.start_s, options.stop_s, **choices)
    save_and_show(options, study)


def detach(options: argparse.Namespace) -> None:
    save_and_show(options, emgstudio.load_study(options.study).detach(options.muscle, options.trace))


def compare(options: argparse.Namespace) -> None:
    from emgstudio.reports.needle import findings_words as words
    from emgstudio.reports.needle.summaries import summarise_muscle_comparison

    study, earlier = emgstudio.load_study(options.study), options.earlier and emgstudio.load_study(options.earlier)
    comparison = emgstudio.compare_muscle(study, options.muscle, earlier)
    rows = words.difference_rows(comparison)
    lines = [
        f"{words.comparison_title(comparison)}:",
        *(table(words.difference_titles(comparison), rows) if rows else [words.NOTHING_SHARED]),
        *([words.DIFFERENCE_KEY] if comparison.differences else []),
    ]
    simulated = study.simulated or bool(earlier and earlier.simulated)
    finish(options, summarise_muscle_comparison(comparison) | {"simulated": simulated}, lines)
