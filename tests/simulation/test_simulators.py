import numpy as np
import pytest

from emgstudio import SettingError, simulate_gestures, simulate_needle


def test_a_seed_fixes_the_muscle_and_it_is_marked_as_simulated():
    first, again, other = (simulate_needle(duration_s=0.5, seed=seed).recording for seed in (1, 1, 2))
    assert first.simulated
    assert np.array_equal(first.samples, again.samples)
    assert not np.array_equal(first.samples, other.samples)


def test_the_truth_is_where_the_potentials_peak():
    muscle = simulate_needle(duration_s=2, unit_count=1, noise_uv=0, hum_uv=0)
    peak_s = muscle.recording.samples.argmax() / muscle.recording.rate_hz
    assert np.abs(muscle.firings_s[1] - peak_s).min() < 0.0001
    assert 0.02 < np.std(np.diff(muscle.firings_s[1])) / np.mean(np.diff(muscle.firings_s[1])) < 0.3


def test_myopathic_potentials_are_small_and_neurogenic_ones_large():
    def size(condition):
        muscles = [simulate_needle(condition, duration_s=0.3, unit_count=1, seed=seed) for seed in range(9)]
        return np.median([np.ptp(muscle.recording.samples) for muscle in muscles])

    assert 3 * size("myopathic") < 2 * size("normal") < size("neurogenic")


def test_an_unknown_condition_lists_the_known_ones():
    with pytest.raises(SettingError, match="normal, myopathic, neurogenic"):
        simulate_needle("tired")


def test_rest_is_quiet_and_subjects_differ():
    def levels(subject):
        session = simulate_gestures(subject, gestures=["rest", "hand open"], repetitions=1)
        assert session.simulated
        return [session.samples[:, int(s.start_s * 1000) : int(s.stop_s * 1000)].std(axis=1) for s in session.spans]

    (rest, opening), (_, other_opening) = levels(0), levels(1)
    assert opening.mean() > 4 * rest.mean()
    assert np.abs(np.log(opening / other_opening)).max() > 0.3
