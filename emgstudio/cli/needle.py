"""`emgstudio needle`"""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from emgstudio.cli import options as shared
from emgstudio.cli.output import finish, progress_bar, table
from emgstudio.needle.settings import NeedleSettings

if TYPE_CHECKING:
    from emgstudio.needle.decomposition import Decomposition
    from emgstudio.needle.scoring import Firings


def add_to(commands: shared.Commands) -> None:
    group = shared.add_group(commands, "needle", "find motor units in needle EMG")
    parser = shared.add_command(group, "analyse", analyse, "detect potentials and sort them into motor units")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--annotation", metavar="EAF", help="score the detectors and units against this EMGLAB file")
    parser.add_argument(
        "--merge",
        type=shared.whole_numbers,
        action="append",
        default=[],
        metavar="IDS",
        help="merge these units, such as 2,5; may be repeated",
    )
    parser.add_argument(
        "--discard",
        type=shared.whole_numbers,
        default=[],
        metavar="IDS",
        help="discard these units, after any merges",
    )
    shared.add_output(parser, "EAF", "save the firings as an EMGLAB annotation", required=False)
    shared.add_reading(parser)
    shared.add_settings(parser, NeedleSettings)


def analyse(options: argparse.Namespace) -> None:
    from emgstudio.files.access import check_writable
    from emgstudio.files.eaf import read_annotation, save_annotation
    from emgstudio.files.readers import read
    from emgstudio.needle.analysis import analyse_needle

    settings = shared.settings_from(options, NeedleSettings)
    if options.out:
        check_writable(options.out, options.overwrite)
    truth = read_annotation(options.annotation) if options.annotation else None
    with progress_bar() as progress:
        decomposition = analyse_needle(read(options.file, **shared.reading(options)), settings, progress=progress)
    for ids in options.merge:
        decomposition = decomposition.merge(ids)
    decomposition = decomposition.discard(options.discard)
    summary, lines = describe(decomposition, truth)
    if options.out:
        save_annotation(decomposition, options.out, overwrite=options.overwrite)
    finish(options, summary, lines)


def describe(decomposition: Decomposition, truth: Firings | None) -> tuple[dict[str, Any], list[str]]:
    from emgstudio.needle.analysis import detect_with_all
    from emgstudio.needle.scoring import score_detectors, score_units
    from emgstudio.reports.summaries import summarise_decomposition, summarise_scores
    from emgstudio.reports.wording import counted, percent

    summary, settings = summarise_decomposition(decomposition), decomposition.settings
    candidates, units = (
        counted(len(decomposition.candidates_s), "candidate"),
        counted(len(decomposition.units), "unit"),
    )
    rows = [
        (unit.id, len(unit.firings_s), f"{unit.amplitude_uv:.0f}", f"{unit.firing_rate_hz or 0:.1f}")
        for unit in decomposition.units
    ]
    lines = [f"{candidates} from the {settings.detector} detector, sorted into {units}."]
    lines += table(["Unit", "Firings", "Amplitude (µV)", "Rate (Hz)"], rows) if rows else []
    if truth is not None:
        detections, _ = detect_with_all(decomposition.signal, settings)
        detectors = score_detectors(detections, decomposition.signal, truth)
        score = score_units(decomposition.firings_s, truth)
        summary["scores"] = summarise_scores(detectors, score)
        scores = [(name, percent(found.recall), percent(found.precision)) for name, found in detectors.items()]
        lines += ["", *table(["Detector", "Recall", "Precision"], scores)]
        lines.append(f"Mean unit agreement: {score.agreement:.2f} over {counted(len(score.matches), 'true unit')}.")
    return summary, lines
