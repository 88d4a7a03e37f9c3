"""What `record`, `live` and `devices` share: the source's options, and watching a run."""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import warn
from emgstudio.errors import OutputError, SettingError
from emgstudio.settings import Settings
from emgstudio.sources.setup import DeviceSetup

if TYPE_CHECKING:
    from emgstudio.sources.source import Source

S = TypeVar("S", bound=Settings)

_SWITCH_INTERVAL_S = 0.0005


def add_device(parser: argparse.ArgumentParser) -> None:
    group = shared.add_settings(parser, DeviceSetup, without=["rate_hz"], title="NI devices", only_given=True)
    group.add_argument("--names", type=shared.names, default=argparse.SUPPRESS, metavar="A,B", help="name the channels")
    group.add_argument("--preset", metavar="NAME", help="start from a saved setup")


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", help="ni:Dev1/ai0:3, file:PATH or simulated; a preset needs none")
    parser.add_argument("--seconds", type=float, metavar="N", help="stop after this much signal")
    parser.add_argument(
        "--reconnect-s", type=float, default=5.0, metavar="N", help="how long to try for a lost device. Default: 5."
    )
    shared.add_reading(parser)
    add_device(parser)


def with_given(settings: S, options: argparse.Namespace, *more: str) -> S:
    """With those of its settings that the user has given."""
    given = {name: getattr(options, name, None) for name in (*settings.described(), *more)}
    return dataclasses.replace(settings, **{name: value for name, value in given.items() if value is not None})


def setup_of(options: argparse.Namespace, usual_hz: float | None = None) -> DeviceSetup:
    plain = DeviceSetup(rate_hz=usual_hz) if usual_hz else DeviceSetup()
    setup = with_given(
        emgstudio.Preferences.load().preset(options.preset) if options.preset else plain, options, "names"
    )
    return setup if options.rate is None else dataclasses.replace(setup, rate_hz=options.rate)


def source_of(options: argparse.Namespace, record: Path | None, model: emgstudio.GestureModel | None = None) -> Source:
    from emgstudio.live.session import open_source
    from emgstudio.sources.source import SourceRequest

    if not (description := options.source or (options.preset and "ni")):
        raise SettingError("There is nothing to read from. Give --source ni:Dev1/ai0:3, file:PATH or simulated.")
    kind, _, address = description.partition(":")
    if kind == "file" and record and record.resolve() == Path(address).resolve():
        raise OutputError(f"The recording would replace its own source, {record.name}. Give it another name.")
    if kind != "ni" and (options.preset or {*DeviceSetup.described(), "names"} & vars(options).keys()):
        raise SettingError(f"The source '{kind}' has no device to set up. Leave out the options for NI devices.")
    setup = setup_of(options, model.layout.rate_hz if model else None) if kind == "ni" else None
    request = SourceRequest(model, setup=setup, patience_s=options.reconnect_s, **shared.reading(options))
    return open_source(description, request)


@contextlib.contextmanager
def attended(session: emgstudio.Session) -> Iterator[None]:
    """Ctrl+C, or a request to end, stops the session cleanly."""
    from threadpoolctl import threadpool_limits

    names = ("SIGINT", "SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    heeded = [number for number in numbers if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN]
    before: dict[int, Any] = {number: signal.signal(number, lambda *_: session.stop()) for number in heeded}
    interval_s = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_INTERVAL_S)  # A decision otherwise waits 5 ms for each turn of another thread.
    try:
        with session, threadpool_limits(1):
            warn(session.warnings)
            yield
    finally:
        sys.setswitchinterval(interval_s)
        for number, handler in before.items():
            signal.signal(number, handler)


class Announcer:
    """Says each new fault and cue on standard error."""

    def __init__(self, session: emgstudio.Session) -> None:
        self._session = session
        self._faults: set[str] = set()
        self._gaps, self._cue = 0, ""

    def __call__(self) -> None:
        from emgstudio.dsp.stream_quality import REMEDIES

        session = self._session
        gaps = session.stream.faults[self._gaps :]
        faults = [f"{name}: {fault}. {REMEDIES[fault]}" for name, fault in session.monitor.faults.items()]
        faults += filter(None, [session.udp.problem if session.udp else None])
        warn(f"No signal at {time_s:.2f} s. {cause}" for time_s, cause in gaps)
        warn(each for each in faults if each not in self._faults)
        self._faults.update(faults)
        self._gaps += len(gaps)
        if (cueing := session.guide or session.attempts) and (cue := cueing.cue).text != self._cue:
            self._cue = cue.text
            print(
                f"{cue.number} of {cue.count}  {cue.text.upper() if cue.phase == 'hold' else cue.text}", file=sys.stderr
            )
