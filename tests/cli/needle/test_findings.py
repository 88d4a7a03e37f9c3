import csv

import emgstudio
from tests.studies import LIMITS, by_rule_1, study_of


def test_grading_attaching_and_exporting(cli, muscle, as_csv, tmp_path):
    study, left = tmp_path / "visit.emgstudy", ("--muscle", "Left biceps")
    emgstudio.save_study(study_of([7.0] * 20, muscle="Left biceps").annotate(limits=LIMITS), study)
    cli.json(
        "study", "grade", study, *left, "--positive-sharp-waves", 2, "--amplitude", "low", "--insertional", "normal"
    )
    cli.json("study", "grade", study, "--muscle", "Left deltoid", "--other-discharges", "myotonic")
    cli.json("study", "attach", study, *left, "--file", as_csv(muscle.recording), "--start-s", 1, "--stop-s", 1.5)
    biceps, deltoid = cli.json("study", "grade", study, *left, "--insertional", "clear")["findings_table"]
    overruled = {"grade": "low", "by": "clinician", "ungraded_because": None, "measured": "normal", "value": 500}
    assert (biceps["cells"]["amplitude"], biceps["traces"][0]["duration_s"], deltoid["roots"]) == (
        overruled,
        0.5,
        "C5-C6",
    )
    assert "– – 2+ – – Low* Short Normal" in " ".join(
        cli.text("study", "show", study, "--findings", tmp_path / "t.csv").split()
    )
    row = next(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    assert (row["insertional"], row["duration"], row["duration_by"]) == ("not examined", "short", "measures")

    before = study.read_bytes()
    assert "0, 1+, 2+" in cli.refusal("study", "grade", study, *left, "--fibrillations", "many")
    assert "no trace 2" in cli.refusal("study", "detach", study, *left, "--trace", 2)
    assert "Choose from: Left biceps" in cli.refusal("study", "grade", study, "--muscle", "TA", "--remove")
    assert study.read_bytes() == before
    moved = cli.json("study", "grade", study, "--muscle", "Left deltoid", "--move-to", "Right deltoid")
    assert [row["side"] for row in moved["findings_table"]] == ["left", "right"]


def test_comparing_with_a_visit_that_an_older_rule_measured(cli, tmp_path):
    study, earlier = tmp_path / "now.emgstudy", tmp_path / "then.emgstudy"
    emgstudio.save_study(study_of([10.0] * 20).annotate(patient_id="1"), study)
    emgstudio.save_study(by_rule_1(study_of([9.0] * 20), 9.0).annotate(patient_id="1", examined="2020-02-02"), earlier)
    shown = cli.json("study", "show", earlier)
    assert shown["muscles"][0]["by_todays_rule"]["other_duration"] == 20
    assert any("Today's rule would" in each for each in shown["warnings"])
    compared = cli.json("study", "compare", study, "--muscle", "biceps", "--earlier", earlier)
    assert compared["differences"][1]["other_mean"] == shown["muscles"][0]["by_todays_rule"]["mean_duration_ms"]
    assert cli.json("study", "annotate", study, "--earlier", earlier)["earlier"] == {"examined": "2020-02-02"}
    assert "left out" in cli.json("study", "annotate", study, "--patient-id", "2")["warnings"][0]
    assert "another patient's" in cli.refusal("study", "compare", study, "--muscle", "biceps", "--earlier", earlier)
    assert cli.json("study", "annotate", study, "--earlier", "none")["earlier"] is None
