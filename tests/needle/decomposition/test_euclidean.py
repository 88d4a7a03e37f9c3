import numpy as np
import pytest

from emgstudio import NeedleSettings, Progress, Recording, analyse_needle
from emgstudio.needle.decomposition.euclidean import grow_groups


def spikes(heights_uv):
    """A spike every 50 ms."""
    samples = np.zeros(500 * (len(heights_uv) + 1))
    samples[500::500] = heights_uv
    return Recording(np.convolve(samples, np.hanning(15), "same"), 10_000, units=("uV",))


def counts(recording, **settings):
    settings = NeedleSettings(detector="peak", clustering="euclidean", hum="off", **settings)
    return [len(unit.firings_s) for unit in analyse_needle(recording, settings).units]


@pytest.mark.parametrize(("second", "groups"), [(1.54, [[0, 1]]), (1.55, [[0], [1]])])
def test_the_rule_compares_squared_distance_with_squared_length(second, groups):
    assert grow_groups(np.array([[1.0], [second]]), np.ones(2), 0.3, Progress()) == groups


def test_groups_of_under_three_are_dropped_as_superpositions():
    assert counts(spikes([300] * 5 + [1000] * 2)) == [5]
    assert counts(spikes([300] * 5 + [1000] * 3)) == [3, 5]


def test_the_second_pass_merges_averages_under_its_larger_limit():
    recording = spikes([500, 790] * 4)
    assert counts(recording, merge_threshold=0) == [4, 4]
    assert counts(recording) == [8]
