import numpy as np
import pytest

from emgstudio import InputError, Limit, Limits, SettingError, Study, build_limits, compare_with_limits, example_limits
from emgstudio.needle.examination.muscle_names import muscle_kind
from tests.studies import study_of

DURATION = Limits((Limit("Biceps brachii", "duration_ms", 10, 1, 5, 15),))


def compared(durations_ms, muscle="Left biceps"):
    return compare_with_limits(study_of(durations_ms, muscle=muscle).muscles[0], DURATION)


def controls(count=20):
    return {f"c{shift}": study_of(np.arange(count) / 2 + 5 + shift, 400 + 50 * shift) for shift in (0, 1, 2)}


def test_limits_follow_the_mean_and_the_third_lowest_and_highest_of_the_first_twenty():
    limits = build_limits(controls(24))
    duration, amplitude = limits.of("biceps brachii")
    assert (duration.mean, duration.sd, duration.controls) == pytest.approx((11.75, 1, 3))
    assert (duration.outlier_low, duration.outlier_high) == pytest.approx((7 - 2, 14.5 + 2))
    assert (amplitude.mean_low, amplitude.mean_high) == pytest.approx((350, 550))
    assert "rest on 3 controls" in limits.warnings[0]


def test_small_samples_give_no_outlier_limits_and_few_controls_give_none_at_all():
    limits = build_limits(controls(12))
    assert limits.rows[0].outlier_low is None
    assert "no outlier limits" in limits.warnings[-1]
    with pytest.raises(InputError, match="2 of the 3 controls"):
        build_limits(dict(list(controls().items())[:2]))


def test_both_sides_of_one_person_are_one_control():
    studies = controls()
    studies["c0"] = studies["c0"].add(study_of([30.0] * 8, muscle="Right biceps").site(1))
    assert build_limits(studies).rows == build_limits(controls()).rows


@pytest.mark.parametrize(
    ("durations_ms", "mean_rule", "outlier_rule"),
    [
        ([10] * 20, "within", "within"),
        ([7.9] * 20, "low", "within"),
        ([12.1] * 20, "high", "within"),
        ([10] * 16 + [4, 4, 16, 16], "within", "within"),
        ([10] * 17 + [4] * 3, "within", "low"),
        ([10] * 14 + [4, 16] * 3, "within", "both"),
        ([10] * 20 + [16] * 3, "within", "within"),
        ([10] * 19, "within", "too few"),
        ([16] * 3, "high", "high"),
    ],
)
def test_the_two_rules(durations_ms, mean_rule, outlier_rule):
    (comparison,) = compared(durations_ms)
    assert (comparison.mean_rule, comparison.outlier_rule) == (mean_rule, outlier_rule)


def test_limits_apply_to_their_own_muscle_alone():
    assert muscle_kind("M. biceps brachii (R)") == muscle_kind("left BICEPS")
    assert compared([10] * 20, "Biceps femoris") == []
    assert all(row.example and row.source for row in example_limits().rows)


def test_details_give_the_age_and_refuse_a_date_that_could_be_read_two_ways():
    study = Study().annotate(born="1960-06-02", examined="2020-06-01")
    assert (study.details.age, study.annotate(examined="2020-06-02").details.age) == (59, 60)
    with pytest.raises(SettingError, match="year-month-day"):
        study.annotate(born="02/06/1960")
    with pytest.raises(SettingError, match="after the examination"):
        study.annotate(born="2021-01-01")
