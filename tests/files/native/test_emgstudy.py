import contextlib
import csv
import dataclasses
import json
import os
import re
import wave

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import emgstudio
from emgstudio import (
    InputError,
    OutputError,
    SettingError,
    Study,
    analyse_site,
    load_study,
    open_site,
    relink,
    save_study,
)
from emgstudio.reports.json_summary import to_json
from emgstudio.reports.needle.summaries import summarise_findings
from tests.edit_sequences import EDITS, described


@pytest.fixture(scope="module")
def held(muscle):
    return Study().add(analyse_site(muscle.recording, "Biceps"))


@pytest.fixture
def linked(muscle, as_csv, tmp_path):
    (tmp_path / "visit").mkdir()
    site = analyse_site(as_csv(muscle.recording, "visit/a.csv"), "Biceps")
    save_study(Study().add(site), tmp_path / "visit" / "a.emgstudy")
    return tmp_path / "visit" / "a.emgstudy"


@given(edits=st.lists(EDITS, max_size=6))
def test_saving_and_opening_changes_nothing_after_any_edits(held, found, tmp_path_factory, edits):
    for edit in edits:
        with contextlib.suppress(SettingError):
            found = edit(found)
    path = tmp_path_factory.mktemp("study") / "a.emgstudy"
    save_study(held.update(1, findings=found), path)
    before, opened = path.read_bytes(), load_study(path)
    assert described(open_site(opened.site(1))) == described(found)
    assert json.loads(to_json(summarise_findings(found)))["edits"] == list(found.edits)
    save_study(opened, path, overwrite=True)
    assert path.read_bytes() == before


def test_a_folder_moves_with_its_study(linked, tmp_path):
    linked.parent.rename(tmp_path / "archive")
    assert len(open_site(load_study(tmp_path / "archive" / "a.emgstudy").site(1)).units) == 3


def test_moved_recordings_are_relinked_together(linked, tmp_path):
    linked.with_name("a.csv").rename(tmp_path / "a.csv")
    study = load_study(linked)
    study = study.add(study.site(1))
    with pytest.raises(InputError, match="Relink"):
        open_site(study.site(1))
    assert len(open_site(relink(study, 1, tmp_path / "a.csv").site(2)).units) == 3


def test_one_changed_sample_is_noticed_but_a_renamed_channel_is_no_change(linked):
    recording, study = linked.with_name("a.csv"), load_study(linked)
    recording.write_text(recording.read_text().replace("Needle", "Anonymous"))
    open_site(study.site(1))
    recording.write_text(re.sub(r"\n0\.1000000,.*", "\n0.1000000,7", recording.read_text()))
    for attempt in (lambda: open_site(study.site(1)), lambda: relink(study, 1, recording)):
        with pytest.raises(InputError, match="has changed"):
            attempt()


def test_a_save_that_fails_leaves_the_last_one_whole(linked, held, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    before = linked.read_bytes()
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OutputError, match="No space left"):
        save_study(held, linked, overwrite=True)
    assert linked.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:5000], "damaged"),
        (lambda text: "[]", "damaged"),
        (lambda text: text.replace('"format_version": 2', '"format_version": 7'), "format version 7"),
        (lambda text: text.replace('"verdict": null', '"verdict": "maybe"'), "out of range"),
        (lambda text: text.replace('"id": 2', '"id": 1'), "ids clash"),
        (lambda text: text.replace('"mean_uv": "', '"mean_uv": "AAAAAAAAAAAAAAAA'), "out of range"),
    ],
)
def test_a_damaged_study_is_refused_by_its_cause(linked, spoil, message):
    linked.write_text(spoil(linked.read_text()))
    with pytest.raises(InputError, match=message):
        load_study(linked)


def test_accepted_units_count_towards_their_muscle(held, found):
    site = dataclasses.replace(held.site(1), findings=found.accept([1, 2]).reject([3]))
    study = (
        Study()
        .add(site)
        .add(dataclasses.replace(site, muscle=" biceps "))
        .add(dataclasses.replace(held.site(1), muscle="Deltoid"))
    )
    biceps, deltoid = study.muscles
    assert (len(biceps.sites), len(biceps.accepted), len(deltoid.accepted)) == (2, 4, 0)
    assert biceps.means["amplitude_uv"] == pytest.approx((found.unit(1).amplitude_uv + found.unit(2).amplitude_uv) / 2)
    assert set(deltoid.means.values()) == {None}


@pytest.mark.parametrize("trains_s", [{}, {1: [0.5]}, {1: [0.0, 4.0]}])
def test_every_export_copes_with_no_units_one_unit_and_one_firing(muscle, tmp_path, trains_s):
    found = emgstudio.analyse_needle(muscle.recording, firings_s=trains_s)
    emgstudio.save_measures(found, tmp_path / "m.csv")
    emgstudio.save_firings(found, tmp_path / "f.csv")
    emgstudio.save_annotation(found, tmp_path / "a.eaf")
    measures, firings = (
        list(csv.DictReader((tmp_path / name).read_text().splitlines())) for name in ("m.csv", "f.csv")
    )
    assert [int(row["firings"]) for row in measures] == [len(train_s) for train_s in trains_s.values()]
    assert [float(row["time_s"]) for row in firings] == trains_s.get(1, [])
    assert {unit: each.tolist() for unit, each in emgstudio.read_annotation(tmp_path / "a.eaf").items()} == trains_s


def test_a_note_reaches_a_spreadsheet_as_text(found, tmp_path):
    emgstudio.save_measures(found.write_note(1, '=1+1, "größer"'), tmp_path / "m.csv")
    first = next(csv.DictReader((tmp_path / "m.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (first["note"], first["simulated"]) == ('\'=1+1, "größer"', "true")
    assert float(first["duration_ms"]) == pytest.approx(found.unit(1).shape.duration_ms, abs=1e-3)
    assert (first["counted"], first["not_counted_because"]) == ("true", "")


def test_one_unit_sounds_at_its_firings_and_is_silent_between(found, tmp_path):
    emgstudio.save_sound(found, tmp_path / "a.wav", unit_id=1)
    with wave.open(str(tmp_path / "a.wav")) as file:
        sound, rate_hz = np.frombuffer(file.readframes(10**7), "<i2"), file.getframerate()
    loud_s = np.flatnonzero(np.abs(sound) > 3000) / rate_hz
    assert len(sound) == 4 * rate_hz
    assert np.abs(loud_s[:, None] - found.unit(1).firings_s).min(axis=1).max() < 0.01
