"""The settings of a calibration."""

from dataclasses import dataclass

from emgstudio.gesture.decoders import DECODERS
from emgstudio.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class GestureSettings(Settings):
    decoder: str = setting(DECODERS.default, "Decoder", "The method that learns the gestures.", choices=tuple(DECODERS))
    taps: int = setting(
        4,
        "Wavelet taps",
        "4 taps have one angle to tune, and 6 taps have two, which takes six times as long.",
        choices=(4, 6),
    )
    window_s: float = setting(
        0.25,
        "Window",
        "The signal behind each decision. Longer is steadier, and slower to follow.",
        limits=(0.02, 2),
    )
    step_s: float = setting(0.125, "Step", "The time from one decision to the next.", limits=(0.005, 2), advanced=True)
