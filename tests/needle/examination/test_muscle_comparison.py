import numpy as np
import pytest
from scipy import stats

import emgstudio
from emgstudio import InputError, Study, compare_muscle
from tests.studies import by_rule_1, joined, study_of

JANE = {"name": "Jane Doe", "patient_id": "4711", "born": "1970-01-02"}


def visit(duration_ms=10.0, **details):
    return study_of([duration_ms] * 20, muscle="Left biceps").annotate(**details)


def test_two_sides_differ_by_welchs_interval():
    left_ms, right_ms = np.linspace(10, 18, 20), np.linspace(8, 11, 12)
    study = joined(study_of(left_ms, muscle="Left biceps"), study_of(right_ms, muscle="biceps brachii (R)"))
    comparison = compare_muscle(study, "L biceps")
    _, duration, polyphasic = comparison.differences
    expected = stats.ttest_ind(left_ms, right_ms, equal_var=False).confidence_interval()
    assert (duration.difference, duration.low, duration.high) == pytest.approx((4.5, *expected))
    assert polyphasic.low < polyphasic.difference == 0 < polyphasic.high
    assert "provisional" in comparison.warnings[0]


@pytest.mark.parametrize(("name", "remedy"), [("Left biceps", "no Right biceps"), ("Biceps", "Put left or right")])
def test_without_another_side_it_says_what_is_missing(name, remedy):
    with pytest.raises(InputError, match=remedy):
        compare_muscle(study_of([9.0], muscle=name), name)


@pytest.mark.parametrize("other", [JANE | {"patient_id": "4712"}, JANE | {"born": "1971-01-02"}, {"name": "John Doe"}])
def test_another_patient_is_refused(other):
    with pytest.raises(InputError, match="another patient's"):
        compare_muscle(visit(**JANE), "Left biceps", visit(9.0, **other))
    with pytest.raises(InputError, match="another patient's"):
        visit(**JANE).annotate(earlier=visit(9.0, **other))


@pytest.mark.parametrize(
    ("other", "warning"), [({"name": "DOE, Jane"}, ""), (JANE | {"name": "Jane Roe"}, "another name"), ({}, "No name")]
)
def test_a_patient_who_cannot_be_confirmed_gets_a_warning(other, warning):
    warnings = compare_muscle(visit(**JANE), "Left biceps", visit(9.0, **other)).warnings
    assert [warning in each for each in warnings] == ([True] if warning else [])


def test_an_older_visit_is_measured_and_counted_by_todays_rule():
    earlier = by_rule_1(study_of([9.0] * 21, [500] * 20 + [50], muscle="Left biceps"), 30.0).annotate(**JANE)
    comparison = compare_muscle(visit(**JANE), "Left biceps", earlier)
    today_ms = earlier.muscles[0].accepted[0].remeasured().shape.duration_ms
    assert (comparison.other_units, comparison.differences[1].other_mean) == (20, pytest.approx(today_ms))
    assert "today's rule" in comparison.warnings[0]


def test_the_earlier_visit_is_kept_in_the_study(tmp_path):
    earlier = visit(8.0, **JANE).grade("Left biceps", fibrillations=3)
    emgstudio.save_study(visit(**JANE).annotate(earlier=earlier.annotate(earlier=visit(7.0))), tmp_path / "a.emgstudy")
    study = emgstudio.load_study(tmp_path / "a.emgstudy")
    comparison = compare_muscle(study, "Left biceps", study.earlier)
    assert (comparison.differences[1].difference, comparison.other_grades) == (2, {"fibrillations": "3+"})
    assert study.earlier.earlier is study.annotate(earlier=Study()).earlier is None
