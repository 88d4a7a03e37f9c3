"""How an NI-DAQmx device is to be used."""

from dataclasses import dataclass

from emgstudio.errors import SettingError
from emgstudio.settings import Settings, setting

TERMINALS = {"differential": "DIFF", "rse": "RSE", "nrse": "NRSE", "pseudo-differential": "PSEUDO_DIFF"}
"""With NI's name for each, in the order that `auto` prefers."""


@dataclass(frozen=True, kw_only=True)
class DeviceSetup(Settings):
    """How an NI-DAQmx device is to be used. A `Session` takes it as its source.

    Parameters
    ----------
    inputs
        The analog inputs as NI writes them, such as ``"Dev1/ai0:3"``.
    names
        A name for each channel.
    rate_hz
        The sampling rate, in hertz. Surface EMG needs 1 to 2 kHz, and needle EMG 20 kHz or more.
    terminal
        How the amplifier is wired: ``"differential"``, ``"rse"``, ``"nrse"``, ``"pseudo-differential"`` or ``"auto"``.
    range_v
        The greatest voltage at the device to either side, in volts.
    gain
        The amplifier's gain. With it, values are microvolts at the electrodes, and without, volts at the device.
    """

    inputs: str = ""
    names: tuple[str, ...] = ()
    rate_hz: float = setting(
        2000.0, "Rate", "Surface EMG needs 1 to 2 kHz, and needle EMG 20 kHz or more.", limits=(100, 200_000)
    )
    terminal: str = setting(
        "auto",
        "Terminal mode",
        "How the amplifier is wired. Auto is differential where every input has that.",
        choices=("auto", *TERMINALS),
    )
    range_v: float = setting(5.0, "Range", "The greatest voltage at the device, to either side.", limits=(0.01, 100))
    gain: float | None = setting(
        None,
        "Amplifier gain",
        "With it, values are microvolts at the electrodes. Without, they are volts at the device.",
        limits=(0.01, 1_000_000),
        none_means="unknown",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "names", tuple(self.names))
        if len(set(self.names)) < len(self.names) or not all(self.names):
            raise SettingError(f"The channels are named {', '.join(map(repr, self.names))}. Give each its own name.")
