"""`emgstudio study`"""

from __future__ import annotations

import argparse
from pathlib import Path

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import progress_bar
from emgstudio.cli.needle import findings, report
from emgstudio.cli.needle.edits import add_edits, apply_edits
from emgstudio.cli.needle.exports import add_exports, check_exports, export
from emgstudio.cli.needle.limits import LIMITS_HELP, named_limits
from emgstudio.cli.needle.study_output import save_and_show, show_study
from emgstudio.errors import InputError
from emgstudio.files.access import check_writable
from emgstudio.needle.examination.patient import DATES, DETAIL_TITLES
from emgstudio.needle.settings import NeedleSettings


def add_to(commands: shared.Commands) -> None:
    group = shared.add_group(commands, "study", "keep a needle examination: its muscles, sites and edits")
    adding = shared.add_command(group, "add", add, "analyse a recording as a new site; a missing study is created")
    showing = shared.add_command(
        group, "show", show, "show the findings table and the sites, or one site's units, and export"
    )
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
    annotating.add_argument(
        "--earlier", metavar="STUDY", help="An earlier visit of this patient, for the report to compare with; or none"
    )
    findings.add_to(group)
    report.add_to(group)
    for parser in (adding, linking):
        parser.add_argument("file", metavar="FILE")
    for parser in (adding, editing):
        parser.add_argument("--muscle", metavar="NAME", required=parser is adding, help="the muscle of this site")
    shared.add_reading(adding)
    shared.add_settings(adding, NeedleSettings)
    add_exports(showing, of_a_study=True)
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
    save_and_show(options, study.add(site), len(study.sites) + 1)


def show(options: argparse.Namespace) -> None:
    from emgstudio.workflows.sites import read_link

    check_exports(options)
    study, lost = emgstudio.load_study(options.study), []
    export(options, study if options.site is None else study.site(options.site).findings)
    if options.findings:
        emgstudio.save_findings_table(study, options.findings, overwrite=options.overwrite)
    for number, site in enumerate(study.sites, 1):
        try:
            read_link(site.link)
        except InputError as error:
            lost.append(f"Site {number}: {error}")
    show_study(options, study, options.site, lost)


def edit(options: argparse.Namespace) -> None:
    study = emgstudio.load_study(options.study).update(options.site, muscle=options.muscle)
    if options.edits:
        with progress_bar() as progress:
            edited = apply_edits(emgstudio.open_site(study.site(options.site)), options.edits, progress)
        study = study.update(options.site, findings=edited)
    save_and_show(options, study, options.site)


def relink(options: argparse.Namespace) -> None:
    save_and_show(options, emgstudio.relink(emgstudio.load_study(options.study), options.site, options.file), None)


def remove(options: argparse.Namespace) -> None:
    save_and_show(options, emgstudio.load_study(options.study).remove(options.site), None)


def annotate(options: argparse.Namespace) -> None:
    details = {name: value for name in DETAIL_TITLES if (value := getattr(options, name)) is not None}
    study = emgstudio.load_study(options.study).annotate(
        conclusion=options.conclusion, limits=named_limits(options.limits), earlier=_earlier(options.earlier), **details
    )
    save_and_show(options, study, None)


def _earlier(name: str | None) -> emgstudio.Study | None:
    if name is None:
        return None
    return emgstudio.Study() if name == "none" and not Path(name).is_file() else emgstudio.load_study(name)
