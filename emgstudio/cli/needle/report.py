"""`emgstudio study report`"""

import argparse
from pathlib import Path

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, progress_bar
from emgstudio.cli.needle.classifiers import MODEL_HELP
from emgstudio.cli.needle.limits import LIMITS_HELP, named_limits
from emgstudio.errors import EmgStudioError, OutputError


def add_to(group: shared.Commands) -> None:
    parser = shared.add_command(group, "report", run, "write the report as a PDF; it needs no display")
    parser.add_argument("study", type=Path, metavar="STUDY")
    shared.add_output(parser, "PDF", "where to save the report", required=True)
    parser.add_argument("--paper", type=str.lower, choices=("a4", "letter"), default="a4")
    parser.add_argument("--model", default="built-in", metavar="MODEL", help=f"{MODEL_HELP} (the default), or none")
    parser.add_argument("--limits", metavar="CSV", help=f"{LIMITS_HELP}. Default: those in the study")
    parser.add_argument("--de-identify", action="store_true", help="leave out names, dates, file names and free text")


def run(options: argparse.Namespace) -> None:
    from emgstudio.files.native.emgmodel import load_classifier

    try:
        from emgstudio.reports.needle.pdf_report import save_report
    except ImportError as error:
        raise EmgStudioError(
            f"A report needs Qt, which cannot be loaded ({error}). Install that library; in a checkout, "
            "installer/start.py names them all."
        ) from error
    if options.out.resolve() == options.study.resolve():
        raise OutputError(f"The report would replace the study {options.study.name}. Give it another name.")
    study = emgstudio.load_study(options.study).annotate(limits=named_limits(options.limits))
    model = None if options.model == "none" else load_classifier(options.model)
    with progress_bar() as progress:
        choices = {name: getattr(options, name) for name in ("paper", "de_identify", "overwrite")}
        warnings = save_report(study, options.out, model=model, progress=progress, **choices)
    warnings = [*study.limits.warnings, *warnings]
    summary = {"report": str(options.out), "simulated": study.simulated, "warnings": warnings}
    finish(options, summary, [f"Saved as {options.out}"])
