"""`emgstudio info`"""

import argparse

import emgstudio
from emgstudio.cli.common.options import Commands, add_command, add_reading, reading
from emgstudio.cli.common.output import finish, progress_bar, table


def add_to(commands: Commands) -> None:
    parser = add_command(commands, "info", run, "list a file's channels, each with its unit and rate")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--decisions", action="store_true", help="also list those made live, from an .emgrec")
    add_reading(parser)


def run(options: argparse.Namespace) -> None:
    from emgstudio.dsp.quality import quality_warnings
    from emgstudio.files.readers import open_signal_file
    from emgstudio.reports.file_summaries import summarise_file

    with progress_bar() as progress:
        file = open_signal_file(options.file, options.rate, reading(options)["hints"], progress)
        recording = file.recording(options.channels, options.rate, options.unit, whole=False)
    summary = summarise_file(file, recording, only_chosen=bool(options.channels))
    summary["warnings"] = [*recording.warnings, *quality_warnings(recording)]
    rows = [
        (
            f"{each['name']} *" if each["name"] in recording.channel_names else each["name"],
            each["unit"] or "unknown",
            f"{each['rate_hz']:.9g}" if each["rate_hz"] else "unknown",
            each["samples"],
            "  ".join("NaN" if value is None else f"{value:.6g}" for value in each["first"]),
        )
        for each in summary["channels"]
    ]
    lines = [
        f"{recording.name}: {recording.duration_s:g} s, {len(recording.spans)} labelled spans. * marks those used.",
        *table(["Channel", "Unit", "Rate (Hz)", "Samples", "First values"], rows),
        *(f"Marker at {marker.start_s:.2f} s: {marker.label}" for marker in recording.markers[:20]),
    ]
    if options.decisions:
        summary["decisions"] = decisions = emgstudio.read_decisions(options.file)
        cells = [(f"{each['stop_s']:.3f}", each["label"] or "–", each["output"] or "–") for each in decisions]
        lines += table(["Stop (s)", "Decision", "Output"], cells)
    finish(options, summary, lines)
