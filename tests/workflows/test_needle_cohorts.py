import os
import time

import joblib
import pytest

import emgstudio
from emgstudio import InputError, MissingInfoError, Record, read_cohort
from emgstudio.workflows import needle_cohorts
from emgstudio.workflows.parallel import in_parallel


def test_a_second_run_measures_nothing_and_a_damaged_cache_is_rebuilt(patients, monkeypatch, tmp_path):
    monkeypatch.setenv("EMGSTUDIO_CACHE_DIR", str(tmp_path))
    measured, measure = [], needle_cohorts.profile_recording
    monkeypatch.setattr(needle_cohorts, "profile_recording", lambda *each: measured.append(1) or measure(*each))
    first = read_cohort(patients[:1])
    assert (read_cohort(patients[:1]), len(measured)) == (first, 1)
    (entry,) = tmp_path.rglob("*.json")
    assert "normal" not in entry.read_text()
    entry.write_text(entry.read_text().replace("10000", "20000"))
    assert (read_cohort(patients[:1]), len(measured)) == (first, 2)


def test_records_are_pooled_and_bad_ones_are_named(patients, tmp_path):
    (tmp_path / "bad.emgstudy").write_text("{")
    flat = emgstudio.Recording([0.0] * 20_000, 10_000, units=("uV",), name="flat.csv")
    sources = [patients[0].source, tmp_path / "gone.hea", patients[1].source, patients[1].source, flat]
    cohort = read_cohort([*(Record(each, "p1") for each in sources), Record(tmp_path / "bad.emgstudy", "p2")])
    assert [(subject.name, len(subject.records)) for subject in cohort.subjects] == [("p1", 2)]
    assert sorted(each.file for each in cohort.skipped) == ["bad.emgstudy", "flat.csv", "gone.hea"]
    assert "gone.hea is left out" in cohort.subjects[0].warnings[0]


def test_what_cannot_be_a_cohort_is_refused(patients, as_csv):
    with pytest.raises(InputError, match="both normal and myopathic"):
        read_cohort([Record(patients[0].source, "p1", label) for label in ("normal", "myopathic")])
    with pytest.raises(MissingInfoError, match="unit"):
        read_cohort(as_csv(patients[0].source, unit=None))


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="this machine has one core")
def test_slow_work_moves_to_other_processes_and_keeps_its_order(monkeypatch):
    monkeypatch.setattr("emgstudio.workflows.parallel._WORTH_STARTING_S", 0.01)
    reports = []

    def work(item, progress):
        time.sleep(0.02)
        return item, os.getpid()

    results = in_parallel(work, range(8), "Working", emgstudio.Progress(reports.append))
    assert [item for item, _ in results] == list(range(8))
    assert results[0][1] == os.getpid() != results[-1][1]
    assert (reports[-1].fraction, reports[-1].message) == (1, "Working: 8 of 8")
