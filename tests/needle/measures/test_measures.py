import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgstudio import MissingInfoError, NeedleSettings, Recording, SettingError, analyse_needle, measure_potential
from emgstudio.dsp.turns import turning_points

TRIPHASIC = [(-4, 0), (-0.5, 200), (0, -600), (2, 100), (6, 0)]
"""Corners in ms and µV, joined by straight lines."""
WIDE = NeedleSettings(hum="off", high_pass_hz=1, low_pass_hz=9900)


def drawn(corners, rate_hz=20_000):
    return np.interp(np.arange(-rate_hz // 40, rate_hz // 40 + 1) * 1000 / rate_hz, *zip(*corners, strict=True))


def repeated(firings_s, corners=TRIPHASIC, gains=None):
    times_ms, gains = np.arange(100_000) / 20, np.ones(len(firings_s)) if gains is None else gains
    return sum(
        g * np.interp(times_ms - 1000 * s, *zip(*corners, strict=True)) for s, g in zip(firings_s, gains, strict=True)
    )


def units_of(samples, *trains_s):
    return analyse_needle(Recording(samples, 20_000, units=("uV",)), WIDE, firings_s=dict(enumerate(trains_s, 1))).units


@pytest.mark.parametrize("rate_hz", [10_000, 20_000, 48_000])
@pytest.mark.parametrize("polarity", [1, -1])
def test_a_triphasic_potential_has_its_known_measures(rate_hz, polarity):
    measures = measure_potential(polarity * drawn(TRIPHASIC, rate_hz), rate_hz)
    area = 3.5 * 100 + 0.125 * 100 + 0.375 * 300 + 12 / 7 * 300 + 2 / 7 * 50 + 4 * 50
    assert (measures.phases, measures.turns, measures.satellites) == (3, 3, 0)
    assert (measures.amplitude_uv, measures.rise_time_ms) == pytest.approx((800, 0.5))
    assert (measures.onset_ms, measures.end_ms) == pytest.approx((-4, 6), abs=0.35)
    assert (measures.area_uv_ms, measures.thickness_ms) == pytest.approx((area, area / 800), rel=0.01)
    assert measures.size_index == pytest.approx(2 * np.log10(0.8) + area / 800, abs=0.02)


def test_small_swings_are_neither_phases_nor_turns():
    corners = [(-4, 0), (-3, 200), (-2.5, -15), (-2, 200), (-1.5, 180), (-1, 300), (0, -300), (1, 0)]
    measures = measure_potential(drawn(corners), 20_000)
    assert (measures.phases, measures.turns) == (2, 4)


def test_a_satellite_is_counted_and_left_out_of_the_duration_but_a_slow_wave_is_not_one():
    with_satellite = measure_potential(drawn([*TRIPHASIC, (12, 0), (12.3, 80), (12.6, -80), (13, 0)]), 20_000)
    assert (with_satellite.satellites, with_satellite.phases) == (1, 3)
    assert with_satellite.duration_ms == pytest.approx(10, abs=0.6)
    assert measure_potential(drawn([*TRIPHASIC, (10, 0), (16, 60), (22, 0)]), 20_000).satellites == 0


def test_markers_overrule_the_duration_and_what_follows_from_it():
    measures = measure_potential(drawn(TRIPHASIC), 20_000, markers_ms=(-4, -0.5))
    assert (measures.duration_ms, measures.amplitude_uv, measures.phases) == (3.5, 200, 1)
    assert measures.area_uv_ms == pytest.approx(350)
    with pytest.raises(SettingError, match="onset before the end"):
        measure_potential(drawn(TRIPHASIC), 20_000, markers_ms=(3, 1))


def test_a_flat_potential_has_no_thickness():
    assert measure_potential(np.zeros(100), 10_000).thickness_ms is None


@given(st.lists(st.integers(-300, 300), min_size=2, max_size=60))
def test_turns_alternate_and_lie_a_threshold_apart(values):
    samples = np.array(values, dtype=float)
    swings = np.diff(samples[turning_points(samples, 100)])
    assert (np.abs(swings) >= 100).all()
    assert (swings[1:] * swings[:-1] < 0).all()
    assert np.array_equal(turning_points(samples, 100), turning_points(-samples, 100))


def test_turns_and_amplitude_of_a_sine():
    sine = 150 * np.sin(2 * np.pi * 125 * np.arange(40_000) / 20_000)
    found = analyse_needle(Recording(sine, 20_000, units=("uV",)), WIDE, firings_s={})
    assert (found.activity.turns_per_s, found.activity.amplitude_per_turn_uv) == pytest.approx((250, 300), rel=0.01)
    assert found.exclude(0.5, 1.5).activity.turns_per_s == pytest.approx(250, rel=0.01)


def test_an_average_is_cleaned_of_a_larger_unit_that_often_overlaps_it():
    rng = np.random.default_rng(0)
    small_s = 0.1 * np.arange(1, 49)
    large_s = small_s + np.where(np.arange(48) % 3, rng.uniform(0.002, 0.004, 48), 0.05)
    samples = repeated(small_s) + repeated(large_s, [(-2, 0), (-1, 3000), (1, -3000), (2, 0)])
    small, _ = units_of(samples, small_s, large_s)
    assert np.abs(small.template_uv - drawn(TRIPHASIC)).max() < 60


def test_rate_and_its_variation_ignore_a_missed_firing():
    firings_s = np.delete(np.cumsum([0.09, 0.11] * 22), 10)
    (unit,) = units_of(repeated(firings_s), firings_s)
    assert unit.firing_rate_hz == pytest.approx(10, rel=0.12)
    assert unit.measures["interval_cv"] == pytest.approx(0.1, abs=0.005)


def test_jiggle_grows_with_the_change_between_firings_and_not_with_noise():
    firings_s, noise = 0.1 * np.arange(1, 49), np.random.default_rng(0).normal(0, 10, 100_000)
    (steady,) = units_of(repeated(firings_s) + noise, firings_s)
    (uneven,) = units_of(repeated(firings_s, gains=[0.8, 1.2] * 24) + noise, firings_s)
    assert steady.measures["jiggle_cad"] < 0.03
    assert steady.measures["jiggle_ccc"] > 0.99
    assert uneven.measures["jiggle_cad"] == pytest.approx(0.4, abs=0.06)


@pytest.mark.parametrize("noise_uv", [20, 50, 70, 200])
def test_a_steady_unit_in_noise_has_both_jiggle_measures_steady_or_neither(noise_uv):
    firings_s, noise = 0.1 * np.arange(1, 49), np.random.default_rng(0).normal(0, noise_uv, 100_000)
    (unit,) = units_of(repeated(firings_s) + noise, firings_s)
    cad, ccc = unit.measures["jiggle_cad"], unit.measures["jiggle_ccc"]
    assert (cad, ccc) == (None, None) if noise_uv > 100 else cad < 0.15 < 0.98 < ccc


def test_an_unknown_unit_of_measure_is_asked_for():
    with pytest.raises(MissingInfoError, match="Give the unit"):
        analyse_needle(Recording(repeated([0.1]), 20_000))
