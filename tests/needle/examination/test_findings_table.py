import dataclasses

import numpy as np
import pytest

import emgstudio
from emgstudio import SettingError, Study, attach_signal, findings_table
from tests.studies import LIMITS, by_rule_1, joined, study_of


def cells(study):
    (row,) = findings_table(study)
    return {column: cell.grade or cell.ungraded_because for column, cell in row.cells.items()}


def firing(units, rate_hz, sites):
    study = study_of([10.0] * units)
    found = study.site(1).findings
    trains = tuple(dataclasses.replace(unit, firings_s=np.arange(20) / rate_hz) for unit in found.units)
    return joined(*[study.update(1, findings=dataclasses.replace(found, units=trains, explained=0.9))] * sites)


@pytest.mark.parametrize(
    ("duration_ms", "amplitude_uv", "grades"),
    [(10.0, 500, ("normal", "normal")), (7.0, 250, ("short", "low")), (13.0, 900, ("long", "high"))],
)
def test_the_measures_grade_the_muaps_and_never_the_muscle_at_rest(duration_ms, amplitude_uv, grades):
    graded = cells(study_of([duration_ms] * 20, amplitude_uv).annotate(limits=LIMITS))
    assert (graded["duration"], graded["amplitude"], graded["polyphasia"]) == (*grades, "normal")
    assert list(graded.values())[:5] == ["not examined"] * 5


@pytest.mark.parametrize(
    ("study", "reason"),
    [
        (study_of([10.0] * 20), "no limits"),
        (study_of([10.0] * 20).annotate(limits=emgstudio.example_limits()), "no limits"),
        (by_rule_1(study_of([10.0] * 20), 10).annotate(limits=LIMITS), "no limits"),
        (study_of([10.0] * 4).annotate(limits=LIMITS), "too few units"),
        (study_of([]).annotate(limits=LIMITS), "too few units"),
        (Study(limits=LIMITS).grade("Biceps"), "not examined"),
    ],
)
def test_what_nothing_supports_is_not_normal(study, reason):
    assert [cells(study)[column] for column in ("amplitude", "duration", "polyphasia")] == [reason] * 3


@pytest.mark.parametrize(
    ("units", "rate_hz", "sites", "expected"),
    [
        (4, 10, 3, "normal"),
        (2, 20, 3, "reduced"),
        (9, 9, 3, "early"),
        (4, 10, 2, "too few sites"),
        (1, 7, 3, "low effort"),
    ],
)
def test_recruitment(units, rate_hz, sites, expected):
    assert cells(firing(units, rate_hz, sites).annotate(limits=LIMITS))["recruitment"] == expected


def test_an_overruled_cell_is_the_clinicians_until_it_is_cleared():
    study = study_of([7.0] * 20).annotate(limits=LIMITS).grade("biceps brachii", duration="Normal", fibrillations=0)
    cell = findings_table(study)[0].cells["duration"]
    assert (cell.grade, cell.by, cell.measured, cell.value) == ("normal", "clinician", "short", 7)
    cleared = findings_table(study.grade("Biceps", duration=None))[0].cells
    assert (cleared["duration"].by, cleared["fibrillations"].grade) == ("measures", "0")


@pytest.mark.parametrize(
    "grades", [{"fibrillations": 5}, {"fibs": 1}, {"other_discharges": "none,myotonic"}, {"duration": "short,long"}]
)
def test_a_grade_off_the_scale_is_refused_with_the_choices(grades):
    with pytest.raises(SettingError, match="Choose"):
        Study().grade("Deltoid", **grades)


def test_each_side_has_its_row_and_a_recording_joins_the_row_that_was_graded():
    study = Study().grade("L biceps", fasciculations=1).grade("Right biceps", other_discharges="myokymic, myotonic")
    left, right = findings_table(study.add(study_of([9.0], muscle="Left biceps brachii").site(1)))
    assert (left.muscle, left.nerve, left.cells["fasciculations"].grade) == (
        "Left biceps brachii",
        "Musculocutaneous",
        "1+",
    )
    assert (right.side, right.cells["other_discharges"].grade) == ("right", "myotonic, myokymic")


@pytest.mark.parametrize("before", ["L biceps", ""])
def test_grades_follow_a_new_spelling_and_a_first_name(before):
    study = study_of([9.0], muscle=before).grade(before, fibrillations=2).update(1, muscle="Left biceps brachii")
    assert cells(study)["fibrillations"] == "2+"


def test_grades_stay_and_say_so_when_their_recordings_go_to_another_side():
    study = study_of([9.0], muscle="Left biceps").grade("Left biceps", fibrillations=2).update(1, muscle="Right biceps")
    right, left = findings_table(study)
    assert (right.cells["fibrillations"].grade, left.cells["fibrillations"].grade) == (None, "2+")
    assert "now in Right biceps" in left.warnings[0]
    assert findings_table(study.grade("Left biceps", fibrillations=2))[1].warnings == ()
    assert cells(study.move_grades("Left biceps", "Right biceps"))["fibrillations"] == "2+"
    with pytest.raises(SettingError, match=r"2\+ in Left biceps, but 0 in Right biceps"):
        study.grade("Right biceps", fibrillations=0).move_grades("Left biceps", "Right biceps")
    assert cells(study.remove(1))["fibrillations"] == "2+"


def test_a_trace_needs_no_units_and_outlives_its_recording(as_csv, tmp_path):
    samples = np.random.default_rng(0).normal(0, 3, 20_000)
    samples[12_000] = -200
    path = as_csv(emgstudio.Recording(samples, 10_000, units=("uV",)))
    emgstudio.save_study(
        attach_signal(Study(), "Left deltoid", path, 1, 1.5, caption="One spike"), tmp_path / "a.emgstudy"
    )
    with pytest.raises(SettingError, match=r"lasts 2\.00 s"):
        attach_signal(Study(), "Left deltoid", path, 1, 3)
    path.unlink()
    study = emgstudio.load_study(tmp_path / "a.emgstudy")
    (trace,) = findings_table(study)[0].traces
    assert (trace.caption, trace.duration_s, trace.samples_uv.argmin()) == ("One spike", 0.5, 2000)
    assert findings_table(study.detach("L deltoid", 1))[0].traces == ()


def test_a_trace_follows_the_polarity_of_its_site(muscle):
    study = Study().add(site := emgstudio.analyse_site(muscle.recording, "Biceps"))
    flipped = attach_signal(study, "Biceps", site, 0, 1).update(
        1, findings=emgstudio.open_site(site).set_polarity(True)
    )
    assert findings_table(flipped)[0].traces[0].inverted
