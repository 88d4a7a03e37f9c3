"""The simulators as sources that never end."""

import dataclasses
import itertools
from collections.abc import Sequence

from emgstudio.errors import SettingError
from emgstudio.gesture.model import GestureModel
from emgstudio.simulation.needle import Muscle
from emgstudio.simulation.surface import GESTURES, Forearm
from emgstudio.sources.replay import Replay
from emgstudio.sources.source import SourceRequest

_HOLD_S = 2.0
_LIVE_SESSION = 1  # Not the demo's calibration session, so that the decoder meets new signal.


def needle_simulator(condition: str, rate_hz: float = 20_000.0) -> Replay:
    recordings = (stretch.recording for stretch in Muscle(condition).stretches(5.0, rate_hz))
    return Replay(next(recordings), recordings)


def gesture_simulator(model: GestureModel | None = None, subject: int = 0) -> Replay:
    """A subject who makes each gesture in turn: with `model`, its gestures, on its channels and at its rate."""
    gestures: Sequence[str] = model.labels if model else GESTURES
    channel_count, rate_hz = (len(model.layout.channel_names), model.layout.rate_hz) if model else (8, 1000.0)
    forearm = Forearm(subject, channel_count, rate_hz, _LIVE_SESSION)
    recordings = (forearm.perform([gesture], _HOLD_S) for gesture in itertools.cycle(gestures))
    first = next(recordings)
    if model:
        first = dataclasses.replace(first, channel_names=model.layout.channel_names)
    stranger = "This decoder learned a real arm, so its decisions on the simulator mean nothing. Replay a recording."
    return Replay(first, recordings, (stranger,) if model and not model.simulated else ())


def open_simulator(address: str, request: SourceRequest) -> Replay:
    if address and not address.isdecimal():
        raise SettingError(f"There is no simulated subject {address!r}. Give a number, as in simulated:2.")
    return gesture_simulator(request.model, int(address or 0))
