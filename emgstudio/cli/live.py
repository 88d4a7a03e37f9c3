"""`emgstudio live`"""

import argparse
import contextlib

from emgstudio.cli.options import Commands, add_command, add_reading, reading
from emgstudio.cli.output import warn
from emgstudio.errors import InputError


def add_to(commands: Commands) -> None:
    parser = add_command(commands, "live", run, "decode in real time, with a line per decision")
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("--source", required=True, help="file:PATH, or simulated")
    parser.add_argument("--seconds", type=float, metavar="N", help="stop after this much signal")
    add_reading(parser)


def run(options: argparse.Namespace) -> None:
    from emgstudio.files.emgmodel import load_decoder
    from emgstudio.live.decoding import decode_live, open_source
    from emgstudio.reports.gesture_summaries import summarise_decision
    from emgstudio.reports.summaries import to_json
    from emgstudio.sources.source import SourceRequest

    model = load_decoder(options.model)
    source = open_source(options.source, SourceRequest(model, **reading(options)))
    warn([*source.warnings, *model.stream(source).warnings])
    simulated = model.simulated or source.simulated
    decided = False
    with contextlib.closing(decode_live(model, source, seconds=options.seconds)) as decisions:
        for decision in decisions:
            decided = True
            summary = {**summarise_decision(decision), "compute_ms": decision.compute_ms, "simulated": simulated}
            text = f"{decision.stop_s:9.3f} s  {decision.confidence:4.2f}  {decision.label or 'no signal'}"
            print(to_json(summary) if options.json else text + "  (simulated)" * simulated, flush=True)
    if not decided:
        raise InputError(f"The run was shorter than this decoder's window of {model.window_s:g} s. Use a longer one.")
