"""`emgstudio live`"""

from __future__ import annotations

import argparse
import contextlib
import queue
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import table
from emgstudio.cli.live import running
from emgstudio.errors import InputError, OutputError, SettingError
from emgstudio.files.access import check_writable
from emgstudio.live.settings import TESTS, UDP_FORMATS, ControlSettings
from emgstudio.reports.json_summary import to_json

if TYPE_CHECKING:
    from emgstudio.live.usability.attempts import UsabilityResult

_TEST_SETTINGS = {name for kind in TESTS.values() for name in kind.described()}


def add_to(commands: shared.Commands) -> None:
    parser = shared.add_command(commands, "live", run, "decode in real time, with a line per decision")
    parser.add_argument("model", metavar="MODEL")
    parser.add_argument("--record", type=Path, metavar="EMGREC", help="also record the signal and the decisions")
    parser.add_argument("--udp", metavar="HOST:PORT", help="send each decision there, as LibEMG does")
    parser.add_argument("--udp-format", choices=UDP_FORMATS, default=UDP_FORMATS[0])
    parser.add_argument("--pose", type=_pair, action="append", default=[], metavar="GESTURE=POSE", help="map a name")
    parser.add_argument("--test", choices=list(TESTS), help="run the Motion Test or Target Achievement Control")
    shared.add_output(parser, "JSON|CSV", "save the test's result", required=False)
    running.add_source(parser)
    shared.add_settings(parser, ControlSettings, title="control stages")
    shared.add_settings(parser, TESTS["motion"], title="tests", only_given=True)
    shared.add_settings(parser, TESTS["tac"], without=TESTS["motion"].described(), title="--test tac", only_given=True)


def run(options: argparse.Namespace) -> None:
    from emgstudio.files.native.emgmodel import load_decoder

    model, choices = load_decoder(options.model), _choices(options)
    source = running.source_of(options, options.record, model)
    waiting: queue.SimpleQueue[emgstudio.LiveDecision] = queue.SimpleQueue()
    session = emgstudio.Session(source, model, on_decision=waiting.put, **choices)
    announce, decided = running.Announcer(session), False
    try:
        with running.attended(session):
            if choices["control"] != ControlSettings():
                print(choices["control"].describe_delay(model), file=sys.stderr)
            while session.running or not waiting.empty():
                with contextlib.suppress(queue.Empty):
                    _print(options, waiting.get(timeout=0.05), session.simulated)
                    decided = True
                announce()
    finally:
        if (result := session.result) and result.attempts:
            _report(options, result)
    if not decided:
        raise InputError(f"The run was shorter than this decoder's window of {model.window_s:g} s. Use a longer one.")


def _choices(options: argparse.Namespace) -> dict[str, Any]:
    test = running.with_given(TESTS[options.test](), options) if options.test else None
    if stray := sorted(_TEST_SETTINGS.intersection(vars(options)).difference(test.described() if test else ())):
        raise SettingError(f"--{stray[0].replace('_', '-')} belongs to another test. Give its --test, or leave it out.")
    paths = [path.resolve() for path in (Path(options.model), options.record, options.out) if path]
    if len(set(paths)) < len(paths):
        raise OutputError("The decoder, the recording and the test's result need a file each. Give them other names.")
    if options.out:
        if not test:
            raise SettingError("--out saves a test's result. Give --test, or use --record for the signal.")
        check_writable(options.out, options.overwrite)
    return {
        **{name: getattr(options, name) for name in ("record", "overwrite", "seconds", "udp", "udp_format")},
        "control": shared.settings_from(options, ControlSettings),
        "poses": {**emgstudio.Preferences.load().poses, **dict(options.pose)},
        "test": test,
    }


def _print(options: argparse.Namespace, decision: emgstudio.LiveDecision, simulated: bool) -> None:
    from emgstudio.reports.gesture.summaries import summarise_decision

    live = {name: getattr(decision, name) for name in ("compute_ms", "output", "speed", "reason")}
    text = f"{decision.stop_s:9.3f} s  {decision.confidence:4.2f}  {decision.label or 'no signal'}"
    if decision.output != decision.label or 0 < decision.speed < 1:
        text += f"  -> {decision.output or 'none'} at {decision.speed:.2f}"
    summary = {**summarise_decision(decision), **live, "simulated": simulated}
    print(to_json(summary) if options.json else text + ("  (simulated)" if simulated else ""), flush=True)


def _report(options: argparse.Namespace, result: UsabilityResult) -> None:
    from emgstudio.reports.usability import TEST_NAMES, score_rows

    if options.out:
        emgstudio.save_usability(result, options.out, overwrite=options.overwrite)
    title = TEST_NAMES[result.test] + ("" if result.finished else ", not finished")
    print("\n".join(table([title, ""], score_rows(result))), file=sys.stderr if options.json else sys.stdout)


def _pair(text: str) -> tuple[str, str]:
    gesture, _, pose = text.rpartition("=")
    if not gesture:
        raise argparse.ArgumentTypeError(f"{text!r} is not like 'fist=hand close'")
    return gesture.strip(), pose.strip().casefold()
