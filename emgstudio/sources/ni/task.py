"""A setup, checked against the devices that are there, and the driver's task for it."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from emgstudio.errors import DeviceError, SettingError
from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples
from emgstudio.sources.ni.devices import NO_DEVICE, Device
from emgstudio.sources.ni.faults import TIMEOUTS, errors, explained
from emgstudio.sources.setup import TERMINALS, DeviceSetup

nidaqmx = LazyModule("nidaqmx")
constants = LazyModule("nidaqmx.constants")
readers = LazyModule("nidaqmx.stream_readers")
utils = LazyModule("nidaqmx.utils")

_BUFFER_S = 10
_TIMEOUT_S = 0.1


def input_names(inputs: str) -> list[str]:
    try:
        return utils.unflatten_channel_string(inputs) if inputs.strip() else []
    except (errors.Error, ValueError):
        raise SettingError(f"{inputs!r} is no list of inputs. Write it like Dev1/ai0:3 or Dev1/ai0,Dev1/ai2.") from None


def joined(inputs: Iterable[str]) -> str:
    return utils.flatten_channel_string(list(inputs))


def checked(setup: DeviceSetup, plugged_in: Sequence[Device]) -> tuple[DeviceSetup, list[Device]]:
    """With every input spelt out and a definite terminal mode, and the devices that it uses."""
    devices = [device for device in plugged_in if device.inputs]
    if not devices:
        raise DeviceError(NO_DEVICE)
    known = {name.casefold(): (name, device) for device in devices for name in device.inputs}
    wanted = [name.casefold().lstrip("/") for name in input_names(setup.inputs)]
    unknown = [name for name in wanted if name not in known]
    if unknown or not wanted:
        there = ", ".join(joined(device.inputs) for device in devices)
        lack = f"There is no input {unknown[0]}" if wanted else "No inputs are chosen"
        raise DeviceError(f"{lack}. Choose from: {there}.")
    if len(set(wanted)) < len(wanted):
        raise SettingError(f"{setup.inputs} names an input twice. Give each once.")
    if setup.names and len(setup.names) != len(wanted):
        raise SettingError(f"There are {len(wanted)} inputs and {len(setup.names)} names. Give a name for each.")
    found = [known[name] for name in wanted]
    modes = [mode for mode in TERMINALS if all(mode in device.inputs[name] for name, device in found)]
    if modes and setup.terminal not in ("auto", *modes):
        raise SettingError(
            f"Not all of {setup.inputs} have the mode {setup.terminal}. Choose from: {', '.join(modes)}."
        )
    terminal = modes[0] if modes and setup.terminal == "auto" else setup.terminal
    used = list({device.name: device for _, device in found}.values())
    return dataclasses.replace(setup, inputs=",".join(name for name, _ in found), terminal=terminal), used


class Task:
    """One thread opens, reads and closes it, as nothing guards the driver's handle."""

    def __init__(self, task: Any, count: int, device: str) -> None:
        self._task, self._count, self._device = task, count, device
        self.rate_hz = float(task.timing.samp_clk_rate)
        self._reader = readers.AnalogMultiChannelReader(task.in_stream)

    @classmethod
    @contextlib.contextmanager
    def opened(cls, setup: DeviceSetup) -> Iterator[Task]:
        """`setup` has been `checked`."""
        device = setup.inputs.partition("/")[0]
        with explained(device):
            task = nidaqmx.Task()
        try:
            with explained(device):
                terminal = constants.TerminalConfiguration[TERMINALS.get(setup.terminal, "DEFAULT")]
                task.ai_channels.add_ai_voltage_chan(
                    setup.inputs, terminal_config=terminal, min_val=-setup.range_v, max_val=setup.range_v
                )
                size = round(_BUFFER_S * setup.rate_hz)
                task.timing.cfg_samp_clk_timing(
                    setup.rate_hz, sample_mode=constants.AcquisitionType.CONTINUOUS, samps_per_chan=size
                )
                task.in_stream.input_buf_size = size + -size % 4096  # USB devices want whole packets.
                ready = cls(task, setup.inputs.count(",") + 1, device)
            yield ready
        finally:
            with contextlib.suppress(errors.Error):  # An unplugged device complains, but is let go all the same.
                task.close()

    def start(self) -> None:
        with explained(self._device):
            self._task.start()

    def read(self, length: int) -> tuple[Samples, DeviceError | None]:
        """The volts that came in time, and the fault that cut them short. A timeout is none."""
        volts, count, fault = np.empty((self._count, length)), 0, None
        try:
            with explained(self._device):
                try:
                    count = self._reader.read_many_sample(volts, length, _TIMEOUT_S)
                except errors.DaqError as error:
                    count = getattr(error, "samps_per_chan_read", 0)
                    if error.error_code not in TIMEOUTS:
                        raise
        except DeviceError as error:
            fault = error
        # After a short read, the driver has packed the channels at the start of the array.
        return volts.reshape(-1)[: self._count * count].reshape(self._count, count), fault
