"""Sweeps and gains, in steps of 1, 2 and 5 per division."""

SWEEPS_MS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
GAINS_UV = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
MARKING_GAIN_UV = 100
"""A MUAP looks longer at a higher gain, so its duration is always judged at this one."""


def gain_for(reach_uv: float, divisions: float) -> int:
    """The highest gain at which `reach_uv` fits in that many divisions."""
    return next((gain_uv for gain_uv in GAINS_UV if reach_uv <= divisions * gain_uv), GAINS_UV[-1])


def stepped(choices: tuple[int, ...], present: int, steps: int) -> int:
    return choices[min(max(choices.index(present) + steps, 0), len(choices) - 1)]


def voltage_ticks(gain_uv: int, inverted: bool) -> list[tuple[float, str]]:
    """Each stored value with the true voltage that it stands for."""
    return [(steps * gain_uv, str((-steps if inverted else steps) * gain_uv)) for steps in (-2, 0, 2)]
