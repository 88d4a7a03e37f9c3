"""The `emgstudio` command."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import emgstudio
from emgstudio.cli import convert, demo, info
from emgstudio.cli.common.examples import examples_for
from emgstudio.cli.gesture import decoders as gesture
from emgstudio.cli.live import decode as live
from emgstudio.cli.live import devices, record
from emgstudio.cli.needle import analysis as needle
from emgstudio.cli.needle import limits, muscles, study
from emgstudio.errors import EmgStudioError, InputError, MissingInfoError

_FLAGS = {
    "rate": "--rate HZ",
    "unit": "--unit uV, mV or V",
    "decimal": "--decimal point or comma",
    "delimiter": "--delimiter or --skip-lines",
    "part": "--part N",
    "channels_in": "--channels-in columns or rows",
}


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Not every console can show a micro sign.
    try:
        return _run(list(sys.argv[1:] if arguments is None else arguments))
    except EmgStudioError as error:
        flag = f" Use {_FLAGS[error.missing]}." if isinstance(error, MissingInfoError) else ""
        print(f"emgstudio: {error}{flag}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader has had enough; keep Python from flushing into the pipe on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        from emgstudio.log import report_bug

        print(f"emgstudio: {report_bug(error)}", file=sys.stderr)
        return 1


def _run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="emgstudio",
        usage="emgstudio [FILE]               open the window\n       emgstudio COMMAND [--help] ...",
        description="EMG Studio: motor units and their MUAPs from needle EMG, and gesture decoders from surface EMG.",
        epilog=examples_for("emgstudio"),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"emgstudio {emgstudio.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="emgstudio")
    for group in (demo, info, convert, needle, study, muscles, limits, gesture, devices, record, live):
        group.add_to(commands)
    if not arguments:
        return _open_window(None)
    if len(arguments) == 1 and arguments[0] not in commands.choices and not arguments[0].startswith("-"):
        if not Path(arguments[0]).exists():
            raise InputError(f"{arguments[0]} is neither a file nor a command. See emgstudio --help.")
        return _open_window(Path(arguments[0]))
    options = parser.parse_args(arguments)
    options.run(options)
    return 0


def _open_window(path: Path | None) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise EmgStudioError("The window needs a display, and there is none. Try emgstudio demo, or emgstudio --help.")
    gc.disable()  # Collecting among the imports only delays the window, which takes collection over.
    try:
        from emgstudio.app.launch import launch
    except ImportError as error:
        raise EmgStudioError(
            f"Qt cannot be loaded ({error}). Install that library; in a checkout, installer/start.py names them all."
        ) from error
    return launch(path)
