import csv

import pytest

from emgstudio.live.outputs import audio


@pytest.fixture
def recording(muscle, as_csv):
    return as_csv(muscle.recording)


def test_an_examination_from_adding_sites_to_exporting(cli, recording, tmp_path):
    study = tmp_path / "visit.emgstudy"
    for muscle in ("Biceps", "biceps", "Deltoid"):
        cli.json("study", "add", study, recording, "--muscle", muscle)
    cli.json("study", "edit", study, "--site", 2, "--accept", "1-2", "--note", 1, "stable", "--markers", 1, "3,4.5")
    assert "2 of 20 units accepted, from 2 sites" in cli.text("study", "show", study, "--measures", tmp_path / "m.csv")
    rows = list(csv.DictReader((tmp_path / "m.csv").read_text().splitlines()))
    assert [rows[3][name] for name in ("site", "verdict", "note", "duration_ms")] == ["2", "accepted", "stable", "7.5"]
    before = study.read_bytes()
    assert "no unit 9" in cli.refusal("study", "edit", study, "--site", 1, "--accept", 1, "--reject", 9)
    assert "Choose from 1 to 3" in cli.refusal("study", "remove", study, "--site", 4)
    assert "--site" in cli.refusal("study", "show", study, "--out", tmp_path / "a.eaf")
    assert study.read_bytes() == before
    assert [each["muscle"] for each in cli.json("study", "remove", study, "--site", 3)["muscles"]] == ["Biceps"]


def test_a_moved_recording_is_reported_and_relinked(cli, recording, tmp_path):
    study = tmp_path / "visit.emgstudy"
    cli.json("study", "add", study, recording, "--muscle", "Biceps")
    moved = recording.rename(tmp_path / "moved.csv")
    assert "Relink" in cli.json("study", "show", study)["warnings"][0]
    cli.json("study", "relink", study, moved, "--site", 1)
    assert cli.json("study", "edit", study, "--site", 1, "--refit")["sites"][0]["edits"] == ["Refitted"]


def test_a_file_that_is_not_a_study_is_never_written_over(cli, recording):
    before = recording.read_bytes()
    assert "not an EMG Studio study" in cli.refusal("study", "add", recording, recording, "--muscle", "Biceps")
    assert recording.read_bytes() == before


def test_edits_apply_in_the_order_given(cli, recording, found, tmp_path):
    first_s, second_s, third_s = found.unit(1).firings_s[2:5]
    edits = [
        "--remove-firing",
        1,
        first_s,
        "--resolve",
        first_s,
        "--reassign",
        1,
        second_s,
        "new",
        "--split-off",
        1,
        third_s,
    ]
    edits += [
        "--add-firing",
        4,
        3.9,
        "--exclude",
        0,
        0.05,
        "--include",
        0.01,
        "--split",
        2,
        "--out",
        tmp_path / "a.eaf",
    ]
    result = cli.json("needle", "analyse", recording, *edits)
    assert [edit.split()[0] for edit in result["edits"]] == [
        "Removed",
        "Resolved",
        "Moved",
        "Split",
        "Added",
        "Excluded",
        "Included",
        "Split",
    ]
    imported = cli.json("needle", "analyse", recording, "--import", tmp_path / "a.eaf")
    assert [unit["id"] for unit in imported["units"]] == [unit["id"] for unit in result["units"]] == [3, 4, 5, 6, 7, 8]


def test_listening_without_a_device_says_so(cli, recording, monkeypatch, tmp_path):
    monkeypatch.setattr(audio, "_open_device", lambda: None)
    assert cli.json("needle", "listen", recording) == {"played": False, "warnings": [audio.NO_DEVICE]}
    cli.text("needle", "listen", recording, "--only", 2, "--out", tmp_path / "a.wav")
    assert (tmp_path / "a.wav").read_bytes().startswith(b"RIFF")
