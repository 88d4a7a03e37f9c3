"""A device as a source. Its time runs on through a fault, as missing samples, while it tries to reconnect."""

import dataclasses
import math
import threading
import time
from collections.abc import Generator, Iterator

import numpy as np

from emgstudio.errors import DeviceError, SettingError
from emgstudio.sources.ni.devices import list_devices
from emgstudio.sources.ni.task import Task, checked
from emgstudio.sources.setup import DeviceSetup
from emgstudio.sources.source import Block, SourceRequest, block_length

_LATE_S = 0.25
_SILENT_S = 2.0
_RETRY_S = 0.5
_TICK_S = 0.05
_CLOCK_DRIFT = 1e-3
"""More than any device's clock differs from the computer's."""
_NO_GAIN = "No amplifier gain was given, so the values are volts at the device, and not at the electrodes."


class DeviceSource:
    def __init__(self, setup: DeviceSetup, request: SourceRequest) -> None:
        self._setup, devices = checked(setup, list_devices())
        with Task.opened(self._setup) as task:
            self.rate_hz = task.rate_hz
        inputs, model = self._setup.inputs.split(","), request.model
        plain = tuple(name.rpartition("/")[2] if len(devices) == 1 else name for name in inputs)
        fits = model and len(model.layout.channel_names) == len(inputs)
        self.channel_names = setup.names or (model.layout.channel_names if model and fits else plain)
        self.name, self.simulated = devices[0].name, any(device.simulated for device in devices)
        self._factor = 1e6 / setup.gain if setup.gain else 1.0
        self.units = ("uV" if setup.gain else "V",) * len(inputs)
        self.warnings: tuple[str, ...] = () if setup.gain else (_NO_GAIN,)
        range_v = min((each for each in devices[0].ranges_v if each >= setup.range_v), default=setup.range_v)
        self.full_scale = range_v * self._factor
        self.facts = {
            "products": [device.product for device in devices],
            "inputs": inputs,
            "terminal": self._setup.terminal,
            "range_v": range_v,
            "gains": [setup.gain] * len(inputs),
            "asked_rate_hz": setup.rate_hz,
        }
        self._length, self._patience_s = block_length(self.rate_hz, model), request.patience_s

    def cue(self, gesture: str | None) -> None:
        """The subject sees the screen."""

    def blocks(self, stop: threading.Event) -> Generator[Block, None, None]:
        clock, fault, tries = _Clock(self.rate_hz), "", 0
        while not stop.is_set():
            heard = clock.heard
            try:
                with Task.opened(self._setup) as task:
                    if task.rate_hz != self.rate_hz:
                        raise DeviceError(f"{self.name} now runs at {task.rate_hz:g} Hz. Start a new recording.")
                    task.start()
                    if fault:
                        yield from self._lost(clock, fault)
                    yield from self._read(task, clock, stop)
            except DeviceError as error:
                if clock.heard != heard:
                    fault, tries = str(error), 0
                if not clock.count or (tries and time.perf_counter() - clock.heard > self._patience_s):
                    raise DeviceError(fault or str(error)) from error
                yield from self._lost(clock, fault)
                for _ in range(round(_RETRY_S / _TICK_S) if tries else 0):
                    if not stop.wait(_TICK_S):
                        yield from self._lost(clock, fault)
                tries += 1

    def _read(self, task: Task, clock: "_Clock", stop: threading.Event) -> Iterator[Block]:
        began, end = time.perf_counter(), math.inf
        while clock.count < end:
            volts, fault = task.read(self._length - clock.count % self._length)
            if volts.size:
                clock.hear(volts.shape[1])
                yield Block(volts * self._factor)
            if fault:
                raise fault
            quiet_s = time.perf_counter() - max(began, clock.heard)
            if stop.is_set():  # What was sampled before the stop is still read from the driver's buffer.
                end = min(end, clock.due - self._length) if volts.size else 0
            elif not volts.size:
                silent = f"{self.name} sends no samples. Check its cable and power, or reset it in NI MAX."
                if quiet_s > _SILENT_S:
                    raise DeviceError(silent)
                yield Block(volts, fault=silent if quiet_s > _LATE_S else None)

    def _lost(self, clock: "_Clock", fault: str) -> Iterator[Block]:
        missing, most = max(1, clock.due - clock.count), math.ceil(self.rate_hz)
        for start in range(0, missing, most):
            clock.count += (length := min(most, missing - start))
            yield Block(np.broadcast_to(np.nan, (len(self.units), length)), fault=fault)


class _Clock:
    """Counts samples, and tells from the computer's clock how many there should be. That gives a gap its length."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz, self._origin = rate_hz, math.inf
        self.count = 0
        self.heard = time.perf_counter()

    @property
    def due(self) -> int:
        return round((time.perf_counter() - self._origin) * self._rate_hz)

    def hear(self, count: int) -> None:
        """Samples can come late but never early, so the earliest start that they imply is the true one."""
        self.count, self.heard = self.count + count, time.perf_counter()
        self._origin = min(self._origin + _CLOCK_DRIFT * count / self._rate_hz, self.heard - self.count / self._rate_hz)


def open_device(address: str, request: SourceRequest) -> DeviceSource:
    if request.unit or request.channels:
        raise SettingError("A device has its own unit and channels. Give its inputs, their names and the gain instead.")
    setup = request.setup or (DeviceSetup(rate_hz=request.model.layout.rate_hz) if request.model else DeviceSetup())
    changed = dataclasses.replace(setup, inputs=address or setup.inputs, rate_hz=request.rate_hz or setup.rate_hz)
    return DeviceSource(changed, request)
