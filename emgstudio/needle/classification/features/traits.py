"""The measures that describe a subject. docs/classifiers.md defines them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Trait:
    title: str
    unit: str
    decimals: int
    portable: bool = False
    """Whether it changes little with effort, and so carries over to a lab with another way of recording."""
    offset: float = 0.0
    """Added before the logarithm, where a value can be zero."""


RECORD_TRAITS = {
    "turn_ratio": Trait("Ratio of turns to amplitude", " per second and mV", 0, portable=True),
    "turn_interval_ms": Trait("Time between turns", " ms", 2, portable=True),
    "envelope_uv": Trait("Amplitude of the pattern", " µV", 0),
    "fullness": Trait("Fullness of the pattern", "", 3),
    "irregularity": Trait("Irregularity of the potentials", "", 2),
    "sharpness_hz": Trait("Sharpness of the potentials", " Hz", 0),
    "repeat_rate_hz": Trait("Firing rate", " Hz", 1),
    "crowding": Trait("Crowding of like potentials", "", 2, offset=0.03),
}
UNIT_TRAITS = {
    "thickness_ms": Trait("Mean thickness", " ms", 2, portable=True),
    "interval_cv": Trait("Variation of the firing intervals", "", 2, portable=True),
    "duration_ms": Trait("Mean duration", " ms", 1),
    "amplitude_uv": Trait("Mean amplitude", " µV", 0),
    "turns": Trait("Mean turns", "", 1),
}
TRAITS = {**RECORD_TRAITS, **UNIT_TRAITS}
