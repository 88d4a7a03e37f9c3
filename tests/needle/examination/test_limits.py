import dataclasses

import numpy as np
import pytest

from emgstudio import InputError, Limit, Limits, SettingError, Study, build_limits, compare_with_limits, example_limits
from emgstudio.files.tables.limits import built_in_limits
from emgstudio.needle.examination.muscle_names import muscle_kind
from tests.studies import study_of

DURATION = Limits((Limit("Biceps brachii", "duration_ms", 10, 1, 5, 15),))


def compared(durations_ms, muscle="Left biceps"):
    return compare_with_limits(study_of(durations_ms, muscle=muscle).muscles[0], DURATION)


def controls(count=20):
    return {f"c{shift}": study_of(np.arange(count) / 2 + 5 + shift, 400 + 50 * shift) for shift in (0, 1, 2)}


def is_flagged(study, limits):
    return any(each.position in ("low", "high", "both") for each in compare_with_limits(study.muscles[0], limits))


def healthy(rng, units=20):
    """People differ as in published tables, and units within a person as in public recordings."""
    durations_ms = rng.normal(10, 1.1) * rng.lognormal(-0.04, 0.28, units)
    return study_of(np.minimum(durations_ms, 45), rng.normal(400, 80) * rng.lognormal(-0.1, 0.45, units))


def test_limits_are_prediction_intervals_that_name_their_rule():
    limits = build_limits(controls(24))
    duration, amplitude, *_ = limits.of("biceps brachii")
    assert (duration.mean, duration.sd, duration.controls, duration.rule) == pytest.approx((11.75, 1, 3, 2))
    pooled_sd = ((10 * (0.125 * 11.75) ** 2 + 2 * 1**2) / 12) ** 0.5
    assert duration.mean_high == pytest.approx(11.75 + 2.303 * pooled_sd * (4 / 3) ** 0.5, abs=0.01)
    assert duration.outlier_low < 7 - 2 < 14.5 + 2 < duration.outlier_high
    assert amplitude.mean_low < 350 < 550 < amplitude.mean_high
    assert "rest on 3 controls" in limits.warnings[0]


def test_limits_from_four_people_seldom_flag_a_fifth_and_still_flag_disease():
    rng, flags = np.random.default_rng(0), []
    for _ in range(12):
        limits = build_limits({f"c{number}": healthy(rng) for number in range(4)})
        flags += [is_flagged(healthy(rng, units), limits) for units in (5, 10, 20)]
        assert is_flagged(study_of([5.0] * 10, 400), limits)
        assert is_flagged(study_of([10.0] * 10, 900), limits)
    assert np.mean(flags) < 0.2


def test_the_limits_of_a_mean_widen_for_few_units_which_are_never_called_normal():
    few, many = (compare_with_limits(study_of([10] * n).muscles[0], built_in_limits())[0] for n in (4, 20))
    assert few.low < many.low < many.high < few.high
    assert (few.mean_rule, few.position, many.position) == ("within", None, "within")


def test_limits_of_another_method_or_rule_judge_nothing():
    older = Limits((dataclasses.replace(DURATION.rows[0], rule=1),))
    distant = study_of([3.0] * 20, 30)
    cases = {"another method": example_limits(), "rule 1": older, "not counted": built_in_limits()}
    for words, limits in cases.items():
        for each in compare_with_limits(distant.muscles[0], limits):
            assert (each.mean_rule, each.outlier_rule, each.position) == ("context", None, None)
            assert words in each.context_because


def test_limits_for_the_patients_age_come_before_those_for_any_age():
    limits = Limits((*DURATION.rows, Limit("Biceps brachii", "duration_ms", 12, 1, age_from=60)))
    assert [limits.of("Left biceps", age)[0].mean for age in (None, 59, 60)] == [10, 10, 12]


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
        ([16] * 2, "too few", "too few"),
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
