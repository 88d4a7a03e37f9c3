import os
import subprocess
import sys

import numpy as np
import pytest

import emgstudio
from tests.studies import pdf_text, study_of


def test_train_evaluate_and_classify(cli, needle_manifest, tmp_path, model):
    needle_manifest.write_text(needle_manifest.read_text() + "\ngone.hea,lost,normal,biceps")
    trained = cli.json("needle", "train", needle_manifest, "--out", tmp_path / "lab")
    assert [each["file"] for each in trained["skipped"]] == ["gone.hea"]
    scores = cli.json("needle", "evaluate", needle_manifest)
    assert scores["confusion"] == trained["validations"][0]["confusion"]
    assert scores["sensitivity"]["normal"]["low"] < scores["sensitivity"]["normal"]["value"]
    assert "Specificity (95 % CI)" in cli.text("needle", "evaluate", needle_manifest, "--classifier", "ar-svm")

    (tmp_path / "new.csv").write_text("file,subject\nmyopathic-10.csv,=1+1\nmyopathic-11.csv,=1+1\n")
    (subject,) = cli.json("needle", "classify", tmp_path / "lab", tmp_path / "new.csv", "--out", tmp_path / "out.csv")[
        "subjects"
    ]
    assert (subject["subject"], subject["label"], subject["warnings"]) == ("=1+1", "myopathic", [])
    assert (tmp_path / "out.csv").read_text().splitlines()[1].startswith("'=1+1,,myopathic,false")
    shown = cli.text("needle", "classify", "built-in", tmp_path / "normal-10.csv", "--muscle", "tongue")
    assert all(words in shown for words in ("Inconclusive", "not a diagnosis", "Messekher"))

    assert "already exists" in cli.refusal("needle", "train", needle_manifest, "--out", tmp_path / "lab")
    assert "holds a needle classifier" in cli.refusal("live", tmp_path / "lab", "--source", "simulated")
    emgstudio.save_model(model, tmp_path / "arm")
    assert "holds a gesture decoder" in cli.refusal("needle", "classify", tmp_path / "arm", needle_manifest)


def test_from_controls_to_a_report_without_a_display(cli, tmp_path):
    paths = [tmp_path / str(shift) / "visit.emgstudy" for shift in range(4)]
    for shift, path in enumerate(paths):
        path.parent.mkdir()
        emgstudio.save_study(study_of(np.arange(20) / 2 + 5 + shift**2, 400 + shift), path)
    built = cli.json("limits", "build", *paths[:3], "--out", tmp_path / "lab.csv")["limits"]
    assert (built[0]["controls"], built[0]["mean"]) == (3, pytest.approx(9.75 + 5 / 3))
    shown = cli.json("study", "annotate", paths[3], "--name", "Ἀθηνᾶ", "--limits", tmp_path / "lab.csv")
    assert shown["muscles"][0]["comparisons"][0]["mean_rule"] == "high"
    assert "year-month-day" in cli.refusal("study", "annotate", paths[3], "--born", "1.2.70")
    assert "would replace the study" in cli.refusal("study", "report", paths[3], "--out", paths[3], "--overwrite")
    bare = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = ["study", "report", paths[3], "--out", tmp_path / "a.pdf", "--model", "none"]
    subprocess.run([sys.executable, "-m", "emgstudio", *command], env=bare, check=True)
    assert all(words in pdf_text(tmp_path / "a.pdf") for words in ("Ἀθηνᾶ", "Duration is long", "3 controls"))


def test_limits_from_unreviewed_recordings_say_so(cli, needle_manifest, tmp_path):
    needle_manifest.write_text(needle_manifest.read_text().replace(",myopathic,", ",healthy,"))
    built = cli.json("limits", "build", needle_manifest, "--out", tmp_path / "lab.csv")
    assert built["limits"][0]["source"] == "Own controls, units not reviewed"
    assert "not labelled normal: 4 records" in built["warnings"][0]


def test_the_built_in_classifier_on_another_hospitals_subjects(cli, data, tmp_path):
    rows = [f"{data}/needle-n2001/N2001{name}.hea,{name[:3]}" for name in ("C05BB51", "C05BB53", "M06BB01", "M06BB02")]
    (tmp_path / "some.csv").write_text("\n".join(["file,subject", *rows]))
    subjects = cli.json("needle", "classify", "built-in", tmp_path / "some.csv")["subjects"]
    assert [each["label"] for each in subjects] == ["normal", "myopathic"]
