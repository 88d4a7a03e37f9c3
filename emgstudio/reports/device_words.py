"""Devices and their setups as people read them."""

from emgstudio.reports.wording import counted, mark_simulated
from emgstudio.sources.ni.devices import Device
from emgstudio.sources.setup import DeviceSetup


def describe_device(device: Device) -> str:
    facts = [mark_simulated(device.product, device.simulated), counted(len(device.inputs), "analog input")]
    if device.max_rate_hz:
        facts.append(f"up to {device.max_rate_hz:.7g} Hz {'in all' if device.shares_rate else 'each'}")
    if device.ranges_v:
        facts.append(f"ranges of ±{', '.join(f'{each:g}' for each in device.ranges_v)} V")
    return "; ".join(facts) + "."


def describe_setup(setup: DeviceSetup) -> str:
    gain = f"gain {setup.gain:g}" if setup.gain else "gain unknown"
    return f"{setup.inputs} at {setup.rate_hz:g} Hz, ±{setup.range_v:g} V, {setup.terminal} mode, {gain}."
