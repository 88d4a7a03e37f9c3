"""A simulated study as format version 2 wrote it. It is never made anew: a new format version gets a new folder."""

import json
from pathlib import Path

import pytest

import emgstudio

STUDY = Path(__file__).parent / "format-2" / "needle.emgstudy"


def test_a_study():
    study = emgstudio.load_study(STUDY)
    found = emgstudio.open_site(study.site(1))
    unit, limit = found.unit(1), study.limits.rows[0]
    assert (found.inverted, unit.average.rule, round(unit.shape.duration_ms, 2)) == (True, 2, 8.15)
    assert (limit.rule, limit.mean_low, limit.age_to) == (2, 7.5, 60)
    biceps, deltoid = emgstudio.findings_table(study)
    entered = {column: cell.grade for column, cell in biceps.cells.items() if cell.by == "clinician"}
    assert entered == {"fibrillations": "2+", "other_discharges": "myotonic, myokymic", "duration": "long"}
    assert (deltoid.muscle, deltoid.cells["insertional"].grade) == ("Right deltoid", "normal")
    (trace,) = biceps.traces
    assert (trace.caption, trace.start_s, trace.duration_s, trace.inverted) == ("One firing", 0.2, 0.1, True)
    assert trace.samples_uv[:2] == pytest.approx([11.994142, 3.77636])
    comparison = emgstudio.compare_muscle(study, "Left biceps", study.earlier)
    assert (comparison.examined, comparison.other_grades) == ("2025-01-02", {"fibrillations": "1+"})
    assert comparison.differences[1].other_mean == 8


@pytest.mark.parametrize(
    "damage",
    [
        lambda grading: grading["grades"].update(fibrillations="9+"),
        lambda grading: grading["traces"][0].update(rate_hz=0),
        lambda grading: grading.update(muscle="right deltoid"),
    ],
)
def test_damaged_grades_are_refused(damage, tmp_path):
    document = json.loads(STUDY.read_text())
    damage(document["gradings"][0])
    (tmp_path / "a.emgstudy").write_text(json.dumps(document))
    with pytest.raises(emgstudio.InputError, match="is damaged"):
        emgstudio.load_study(tmp_path / "a.emgstudy")


def test_a_study_of_version_1_keeps_its_measures_when_it_is_graded_and_saved(tmp_path):
    old = emgstudio.load_study(STUDY.parents[1] / "format-1" / "needle.emgstudy")
    emgstudio.save_study(old.grade("Deltoid", fibrillations=1), tmp_path / "a.emgstudy")
    units = emgstudio.load_study(tmp_path / "a.emgstudy").site(1).findings.units
    assert [(each.measures, each.average.rule) for each in units] == [
        (each.measures, 1) for each in old.site(1).findings.units
    ]
