import numpy as np
import pytest

from emgstudio import MotorUnit
from emgstudio.needle.measures.motor_unit import AveragedMuap
from tests.needle.measures.test_measures import drawn


def unit_of(amplitude_uv=400, rise_ms=0.5, firings=40, quality=0.9, noise_uv=1.0):
    waveform_uv = drawn([(-4, 0), (-rise_ms, amplitude_uv / 4), (0, -0.75 * amplitude_uv), (4, 0)])
    average = AveragedMuap(waveform_uv, 0 * waveform_uv, 20_000, noise_uv, None, None)
    return MotorUnit(1, np.arange(firings) / 10, average, quality)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"amplitude_uv": 100, "rise_ms": 0.2},
        {"amplitude_uv": 1500, "rise_ms": 2},
        {"quality": 0.4},
        {"amplitude_uv": 3000, "noise_uv": 20},
    ],
)
def test_near_units_count_even_if_small_or_unstable(changes):
    assert (unit_of(**changes).counted, unit_of(**changes).not_counted_because) == (True, None)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"amplitude_uv": 300, "rise_ms": 2}, "distant: its steepest slope is 1"),
        ({"firings": 4}, "too few firings"),
        ({"firings": 15, "quality": 0.4}, "poorly sorted"),
        ({"noise_uv": 12}, "baseline"),
    ],
)
def test_a_unit_that_is_not_counted_says_why(changes, reason):
    assert not unit_of(**changes).counted
    assert reason in unit_of(**changes).not_counted_because
