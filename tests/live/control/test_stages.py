import dataclasses

import numpy as np
import pytest

from emgstudio import ControlSettings, Decision
from emgstudio.dsp.stream_quality import find_faults
from emgstudio.live.control.stages import ControlStages
from emgstudio.live.poses import guess_pose

NAMES = {"o": "hand open", "c": "hand close", "r": "rest", "-": None}


def run(model, letters, **settings):
    """A capital is a decision of little confidence."""
    control = ControlStages(model, ControlSettings(**settings), "rest")
    return [control(Decision(0, NAMES[each.lower()], 0.5 if each.isupper() else 0.95, ())) for each in letters]


@pytest.mark.parametrize(
    ("settings", "given", "expected"),
    [
        ({"reject_below": 0.9}, "oOc", "o-c"),
        ({"votes": 3}, "oococcc", "ooooccc"),
        ({"votes": 3, "reject_below": 0.9}, "ooOOo", "ooo--"),
    ],
)
def test_rejection_comes_before_the_vote(model, settings, given, expected):
    assert [each.output for each in run(model, given, **settings)] == [NAMES[each] for each in expected]


def test_the_ramp_rises_by_one_and_falls_by_two(model):
    assert [each.speed for each in run(model, "ooooocor", ramp=4)] == [0.25, 0.5, 0.75, 1, 1, 0.25, 0.75, 0]


def test_proportional_speed_runs_from_a_tenth_to_seven_tenths_of_the_range(model):
    ranged = dataclasses.replace(model, strengths=((10, 110),) * 3)
    control = ControlStages(ranged, ControlSettings(speed="proportional"), "rest")
    speeds = [control(Decision(0, "hand open", 1, (), 0, strength)).speed for strength in (15, 20, 50, 80, 200)]
    assert speeds == pytest.approx([0, 0, 0.5, 1, 1])
    assert model.strengths[1][1] > 5 * model.strengths[1][0]


def test_the_delay_is_stated(model):
    assert ControlSettings(votes=5).describe_delay(model) == "The delay is about 438 ms, of which the vote adds 250 ms."


@pytest.mark.parametrize("unit", ["uV", None])
def test_each_fault_of_a_channel_is_found(session, unit):
    emg, rng = session.samples[0, 2650:3650], np.random.default_rng(0)
    wave = 3000 * np.sin(2 * np.pi * np.arange(1000) / 1000 * np.c_[[60, 2]])
    clipped = np.clip(emg, *np.quantile(emg, [0.1, 0.9]))
    channels = [0 * emg, clipped, emg + wave[0], emg + wave[1], rng.normal(0, 3000, 1000), *[emg] * 4, emg / 20]
    faults = find_faults(np.array(channels), 1000, [unit] * 10, None)
    assert faults == ["flat", "clipping", "hum", "noise", "noise", *[None] * 5]


@pytest.mark.parametrize(
    ("label", "pose"),
    [("No_Motion", "rest"), ("WristFlex", "wrist flexion"), ("Power grip", "hand close"), ("G7", None)],
)
def test_a_pose_is_guessed_from_a_name(label, pose):
    assert guess_pose(label) == pose
