import json

import pytest

from emgstudio import read_annotation, save_model


def test_the_demo_does_both_jobs_and_says_that_it_is_simulated(cli):
    demo = cli.json("demo")
    assert demo["simulated"]
    assert demo["needle"]["scores"]["agreement"] > 0.6
    assert demo["gesture"]["new_session_error"] < 0.25


def test_info_lists_every_channel(cli, tmp_path):
    (tmp_path / "a.csv").write_text("a,b\n1,2\n,4\n5,6\n7,8\n")
    assert "--rate HZ" in cli.refusal("info", tmp_path / "a.csv")
    channels = cli.json("info", tmp_path / "a.csv", "--rate", 500, "--unit", "mv")["channels"]
    assert channels[0] == {"name": "a", "unit": "mV", "rate_hz": 500, "samples": 4, "first": [1, None, 5]}
    assert channels[1]["first"] == [2, 4, 6]


def test_needle_analyse_edits_exports_and_scores(cli, muscle, as_csv, tmp_path):
    analyse, out = ("needle", "analyse", as_csv(muscle.recording)), tmp_path / "units.eaf"
    ids = [unit["id"] for unit in cli.json(*analyse)["units"]]
    edited = cli.json(*analyse, "--merge", "1,2", "--discard", 3, "--out", out)
    assert {unit["id"] for unit in edited["units"]} == set(read_annotation(out)) == {*ids[3:], len(ids) + 1}
    assert "--overwrite" in cli.refusal(*analyse, "--out", out)
    assert "There is no unit 99" in cli.refusal(*analyse, "--discard", 99)
    assert "Mean unit agreement: 1.00" in cli.text(*analyse, "--merge", "1,2", "--annotation", out)


def test_gestures_are_trained_evaluated_and_classified_without_labels(cli, manifest, tmp_path):
    out = tmp_path / "decoder"
    trained = cli.json("gesture", "train", manifest, "--out", out, "--decoder", "wavelet-svm")
    assert (
        cli.json("gesture", "evaluate", manifest, "--decoder", "wavelet-svm")["error"]
        == trained["evaluation"]["error"]
        < 0.2
    )
    assert "Spectral bands" in cli.text("gesture", "evaluate", manifest, "--decoder", "wavelet-svm")
    assert "--overwrite" in cli.refusal("gesture", "train", manifest, "--out", out)
    manifest.write_text("file,start_s,stop_s\narm.csv,1,1.25\narm.csv,3,3.4\n")
    decisions = cli.json("gesture", "classify", out, manifest)["decisions"]
    assert [(each["row"], each["stop_s"], each["label"]) for each in decisions] == [
        (0, 1.25, "rest"),
        (1, 3.25, "hand open"),
        (1, 3.375, "hand open"),
    ]


@pytest.mark.parametrize("source", ["simulated", "file:{}/arm.csv"])
def test_live_prints_a_line_per_decision(cli, model, manifest, tmp_path, source):
    save_model(model, tmp_path / "m")
    lines = cli.text("live", tmp_path / "m", "--source", source.format(tmp_path), "--seconds", 0.5, "--json")
    decisions = [json.loads(line) for line in lines.splitlines()]
    assert [(each["stop_s"], each["label"]) for each in decisions] == [(0.25, "rest"), (0.375, "rest"), (0.5, "rest")]
    assert all(each["compute_ms"] > 0 and 0 < each["confidence"] <= 1 for each in decisions)


def test_mistakes_exit_with_2_and_a_remedy(cli, model, muscle, as_csv, tmp_path):
    save_model(model, tmp_path / "m")
    needle = as_csv(muscle.recording)
    assert "neither a file nor a command" in cli.refusal("analyse")
    assert "does not exist" in cli.refusal("needle", "analyse", tmp_path / "gone.hea")
    assert "above 16000 Hz" in cli.refusal("needle", "analyse", needle, "--low-pass-hz", 8000)
    assert "not an EMG Studio model" in cli.refusal("gesture", "classify", needle, needle)
    assert "has 1 channels" in cli.refusal("gesture", "classify", tmp_path / "m", needle)
    assert "Choose from: simulated" in cli.refusal("live", tmp_path / "m", "--source", "radio")
