"""`emgstudio devices`"""

import argparse
import dataclasses

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, progress_bar
from emgstudio.cli.live import running
from emgstudio.errors import DeviceError, SettingError


def add_to(commands: shared.Commands) -> None:
    parser = shared.add_command(commands, "devices", run, "list the NI devices and presets, or test a device")
    parser.add_argument("inputs", nargs="?", metavar="INPUTS", help="such as Dev1/ai0:3, for a test or a preset")
    parser.add_argument("--self-test", action="store_true", help="record for 3 s, by default from the first input")
    parser.add_argument("--rate", type=float, metavar="HZ", help="the sampling rate. Default: 2000.")
    parser.add_argument("--save-preset", metavar="NAME", help="keep this setup for later")
    parser.add_argument("--overwrite", action="store_true", help="replace that preset if it exists")
    running.add_device(parser)


def run(options: argparse.Namespace) -> None:
    from emgstudio.reports.device_words import describe_device, describe_setup
    from emgstudio.sources.ni.devices import NO_DEVICE
    from emgstudio.sources.ni.task import checked

    devices, stored, setup = emgstudio.list_devices(), emgstudio.Preferences.load(), running.setup_of(options)
    first = next((name for device in devices for name in device.inputs), "")
    setup = dataclasses.replace(setup, inputs=(options.inputs or "").removeprefix("ni:") or setup.inputs or first)
    if name := options.save_preset:
        if name in stored.presets and not options.overwrite:
            raise SettingError(f"There is a preset {name!r} already. Choose another name, or use --overwrite.")
        checked(setup, devices)
        (stored := dataclasses.replace(stored, presets={**stored.presets, name: setup})).save()
    with progress_bar() as progress:
        checks = emgstudio.self_test(setup, progress=progress) if options.self_test else []
    summary = {
        "devices": [vars(device) for device in devices],
        "presets": {name: vars(preset) for name, preset in stored.presets.items()},
        "checks": [vars(check) for check in checks],
    }
    lines = [f"{device.name}: {describe_device(device)}" for device in devices] or [NO_DEVICE]
    lines += [f"Preset {name}: {describe_setup(preset)}" for name, preset in stored.presets.items()]
    finish(options, summary, [*lines, *map(str, checks)])
    if failed := [check for check in checks if not check.passed]:
        raise DeviceError(f"The self-test failed. {failed[0].text}")
