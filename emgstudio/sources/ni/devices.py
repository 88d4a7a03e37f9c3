"""The devices that are plugged in, and what each can do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from emgstudio.lazy_imports import LazyModule
from emgstudio.sources.ni.faults import errors, explained
from emgstudio.sources.setup import TERMINALS

system = LazyModule("nidaqmx.system")

NO_DEVICE = "No NI device is plugged in. Plug one in, or add a simulated one in NI MAX."


@dataclass(frozen=True)
class Device:
    name: str
    product: str
    simulated: bool
    inputs: dict[str, tuple[str, ...]]
    """Each analog input's terminal modes."""
    ranges_v: tuple[float, ...]
    max_rate_hz: float | None
    shares_rate: bool
    """Whether one converter serves all inputs, so that they divide `max_rate_hz` among them."""


def list_devices() -> list[Device]:
    """List the NI-DAQmx devices that are plugged in.

    Returns
    -------
    list of Device
        Each with its `name`, `product`, `simulated`, `inputs`, `ranges_v` in volts, `max_rate_hz` in hertz, and
        `shares_rate`.

    Raises
    ------
    DeviceError
        If the driver is not installed.
    """
    with explained():
        return [_described(device) for device in system.System.local().devices]


def _described(device: Any) -> Device:
    def modes(channel: Any) -> tuple[str, ...]:
        known = [each.name for each in _or_else(lambda: channel.ai_term_cfgs, [])]
        return tuple(name for name, spelt in TERMINALS.items() if spelt in known)

    return Device(
        name=device.name,
        product=_or_else(lambda: device.product_type, "unknown"),
        simulated=_or_else(lambda: device.is_simulated, False),
        inputs={each.name: modes(each) for each in _or_else(lambda: list(device.ai_physical_chans), [])},
        ranges_v=tuple(_or_else(lambda: device.ai_voltage_rngs, [])[1::2]),
        max_rate_hz=_or_else(lambda: device.ai_max_multi_chan_rate, None),
        shares_rate=not _or_else(lambda: device.ai_simultaneous_sampling_supported, False),
    )


def _or_else(ask: Callable[[], Any], fallback: object) -> Any:
    """A chassis or an output module has no answer to most questions."""
    try:
        return ask()
    except errors.DaqError:
        return fallback
