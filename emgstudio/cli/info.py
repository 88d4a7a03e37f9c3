"""`emgstudio info`"""

import argparse

from emgstudio.cli.options import Commands, add_command, add_reading, reading
from emgstudio.cli.output import finish, table


def add_to(commands: Commands) -> None:
    parser = add_command(commands, "info", run, "list a recording's channels, units and rate")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--decisions", action="store_true", help="also list those made live, from an .emgrec")
    add_reading(parser)


def run(options: argparse.Namespace) -> None:
    from emgstudio.dsp.quality import quality_warnings
    from emgstudio.files.readers import read
    from emgstudio.files.readers.emgrec import read_decisions
    from emgstudio.reports.summaries import summarise_recording

    recording = read(options.file, **reading(options))
    summary = {**summarise_recording(recording), "warnings": [*recording.warnings, *quality_warnings(recording)]}
    rows = [
        (name, unit or "unknown", "  ".join(f"{value:.6g}" for value in channel[:3]))
        for name, unit, channel in zip(recording.channel_names, recording.units, recording.samples, strict=True)
    ]
    heading = (
        f"{recording.name}: {recording.sample_count} samples at {recording.rate_hz:g} Hz, {recording.duration_s:g} s"
    )
    lines = [heading, *table(["Channel", "Unit", "First values"], rows)]
    lines += [f"Marker at {marker.start_s:.2f} s: {marker.label}" for marker in recording.markers]
    if options.decisions:
        summary["decisions"] = decisions = read_decisions(options.file)
        cells = [(f"{each['stop_s']:.3f}", each["label"] or "–", each["output"] or "–") for each in decisions]
        lines += table(["Stop (s)", "Decision", "Output"], cells)
    finish(options, summary, lines)
