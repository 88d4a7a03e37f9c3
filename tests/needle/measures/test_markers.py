import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import emgstudio
from emgstudio import measure_potential
from tests.needle.measures.test_measures import TRIPHASIC, drawn

SPIKE = [(-3, 0), (-0.5, 100), (0, -300), (1.5, 0)]


def duration_ms(waveform_uv):
    return measure_potential(waveform_uv, 20_000).duration_ms


def test_the_end_marker_does_not_jump_as_a_slow_wave_grows():
    durations_ms = [duration_ms(drawn([*SPIKE, (4, size_uv), (9, size_uv), (14, 0)])) for size_uv in range(50)]
    assert 0 < np.diff(durations_ms).min() < np.diff(durations_ms).max() < 0.5
    assert (durations_ms[0], durations_ms[-1]) == pytest.approx((4.5, 15), abs=1.2)


@given(st.floats(0, 60), st.floats(4, 14), st.floats(0.3, 5), st.sampled_from([0.85, 1.15]))
def test_a_change_of_gain_hardly_moves_the_markers(tail_uv, tail_ms, size, gain):
    waveform_uv = size * drawn([*SPIKE, (3, tail_uv), (tail_ms, tail_uv), (tail_ms + 4, 0)])
    assert duration_ms(gain * waveform_uv) == pytest.approx(duration_ms(waveform_uv), abs=1.5)


def test_a_small_first_phase_of_a_large_potential_lies_within_the_markers():
    waveform_uv = drawn([(-5, 0), (-4.5, -80), (-4, 0), (-3.5, 60), (-2, 0), (-0.3, 600), (0, -600), (2, 0)])
    assert measure_potential(waveform_uv, 20_000).onset_ms == pytest.approx(-5, abs=0.5)


def test_a_lowered_baseline_before_a_large_potential_is_no_onset():
    waveform_uv = drawn([(-20, 0), (-1, -10), (-0.3, 700), (0, -700), (3, 100), (8, 0)])
    assert measure_potential(waveform_uv, 20_000).onset_ms == pytest.approx(-1, abs=1.5)


def test_noise_and_a_small_size_leave_the_duration_about_right():
    noisy_uv = drawn(TRIPHASIC) + np.random.default_rng(0).normal(0, 5, 1001)
    assert measure_potential(noisy_uv, 20_000, noise_uv=5).duration_ms == pytest.approx(10, abs=1)
    assert duration_ms(drawn(TRIPHASIC) / 3) == pytest.approx(10, abs=1.5)


def test_a_real_unit_keeps_its_terminal_wave(data):
    unit = emgstudio.analyse_needle(emgstudio.read(data / "needle-n2001" / "N2001C01BB53.hea")).unit(1)
    assert 8 < unit.measures["duration_ms"] < 12
