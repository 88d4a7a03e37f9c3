"""`emgstudio study`"""

from __future__ import annotations

import argparse
from pathlib import Path

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, progress_bar, table
from emgstudio.cli.needle import report
from emgstudio.cli.needle.analysis import describe
from emgstudio.cli.needle.edits import add_edits, apply_edits
from emgstudio.cli.needle.exports import add_exports, check_exports, export
from emgstudio.cli.needle.limits import LIMITS_HELP, comparison_lines, named_limits
from emgstudio.errors import InputError
from emgstudio.files.access import check_writable
from emgstudio.needle.examination.patient import DATES, DETAIL_TITLES
from emgstudio.needle.settings import NeedleSettings


def add_to(commands: shared.Commands) -> None:
    group = shared.add_group(commands, "study", "keep a needle examination: its muscles, sites and edits")
    adding = shared.add_command(group, "add", add, "analyse a recording as a new site; a missing study is created")
    showing = shared.add_command(group, "show", show, "list the muscles and sites, or one site's units, and export")
    editing = shared.add_command(group, "edit", edit, "edit one site's units")
    linking = shared.add_command(group, "relink", relink, "say where a site's recording is now")
    removing = shared.add_command(group, "remove", remove, "take a site out of the study")
    annotating = shared.add_command(group, "annotate", annotate, "set the patient's details, conclusion and limits")
    for parser in (adding, showing, editing, linking, removing, annotating):
        parser.add_argument("study", type=Path, metavar="STUDY")
    for parser in (showing, editing, linking, removing):
        parser.add_argument("--site", type=int, metavar="N", required=parser is not showing, help="from 1")
    for name, title in DETAIL_TITLES.items():
        annotating.add_argument(
            f"--{name.replace('_', '-')}", metavar="YYYY-MM-DD" if name in DATES else "TEXT", help=title
        )
    annotating.add_argument("--conclusion", metavar="TEXT", help="The clinician's own words")
    annotating.add_argument("--limits", metavar="CSV", help=LIMITS_HELP)
    report.add_to(group)
    for parser in (adding, linking):
        parser.add_argument("file", metavar="FILE")
    for parser in (adding, editing):
        parser.add_argument("--muscle", metavar="NAME", required=parser is adding, help="the muscle of this site")
    shared.add_reading(adding)
    shared.add_settings(adding, NeedleSettings)
    add_exports(showing)
    add_edits(editing)


def add(options: argparse.Namespace) -> None:
    settings, channel = shared.settings_from(options, NeedleSettings), options.channels and options.channels[0]
    study = emgstudio.load_study(options.study) if options.study.exists() else emgstudio.Study()
    check_writable(options.study, overwrite=True)
    with progress_bar() as progress:
        reading = {key: value for key, value in shared.reading(options).items() if key != "channels"}
        site = emgstudio.analyse_site(
            options.file, options.muscle, settings, channel=channel, progress=progress, **reading
        )
    _save(options, study.add(site), len(study.sites) + 1)


def show(options: argparse.Namespace) -> None:
    from emgstudio.workflows.sites import read_link

    check_exports(options)
    study, lost = emgstudio.load_study(options.study), []
    export(options, study if options.site is None else study.site(options.site).findings)
    for number, site in enumerate(study.sites, 1):
        try:
            read_link(site.link)
        except InputError as error:
            lost.append(f"Site {number}: {error}")
    _finish(options, study, options.site, lost)


def edit(options: argparse.Namespace) -> None:
    study = emgstudio.load_study(options.study).update(options.site, muscle=options.muscle)
    if options.edits:
        with progress_bar() as progress:
            edited = apply_edits(emgstudio.open_site(study.site(options.site)), options.edits, progress)
        study = study.update(options.site, findings=edited)
    _save(options, study, options.site)


def relink(options: argparse.Namespace) -> None:
    _save(options, emgstudio.relink(emgstudio.load_study(options.study), options.site, options.file), None)


def remove(options: argparse.Namespace) -> None:
    _save(options, emgstudio.load_study(options.study).remove(options.site), None)


def annotate(options: argparse.Namespace) -> None:
    details = {name: value for name in DETAIL_TITLES if (value := getattr(options, name)) is not None}
    study = emgstudio.load_study(options.study).annotate(
        conclusion=options.conclusion, limits=named_limits(options.limits), **details
    )
    _save(options, study, None)


def _save(options: argparse.Namespace, study: emgstudio.Study, shown: int | None) -> None:
    emgstudio.save_study(study, options.study, overwrite=True)
    _finish(options, study, shown, [])


def _finish(options: argparse.Namespace, study: emgstudio.Study, shown: int | None, warnings: list[str]) -> None:
    from emgstudio.reports.needle.measure_words import muscle_means, muscle_progress
    from emgstudio.reports.needle.summaries import summarise_study

    lines = []
    if shown is not None:
        findings = study.site(shown).findings
        lines = [f"Site {shown}: " + "\n".join(describe(findings, None)[1]), ""]
        warnings = [*warnings, *findings.warnings]
    rows = [
        (number, site.muscle, site.link.name, len(site.findings.units), len(site.findings.edits))
        for number, site in enumerate(study.sites, 1)
    ]
    lines += table(["Site", "Muscle", "Recording", "Units", "Edits"], rows)
    for muscle in study.muscles:
        lines.append(f"{muscle.name}: {muscle_progress(muscle)}. {muscle_means(muscle)}".strip())
        lines += comparison_lines(muscle, study.limits)
    finish(options, {**summarise_study(study), "warnings": [*warnings, *study.limits.warnings]}, lines)
