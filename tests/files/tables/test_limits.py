import pytest

import emgstudio
from emgstudio import InputError, Limit, Limits, load_limits, save_limits
from emgstudio.needle.measures.muap import RULE
from tests.studies import study_of

HEADER = "muscle,measure,mean,sd,outlier_low,outlier_high\n"


def test_limits_come_back_as_they_were_and_a_formula_stays_text(tmp_path):
    limits = Limits((*emgstudio.example_limits().rows, Limit("=1+1", "size_index", -0.25, 0.5, source="@Lab, 東京")))
    save_limits(limits, tmp_path / "limits.csv")
    assert "'=1+1,size_index,-0.25" in (tmp_path / "limits.csv").read_text(encoding="utf-8-sig")
    assert load_limits(tmp_path / "limits.csv") == limits


def test_built_limits_keep_their_rule_and_a_table_from_before_the_rules_has_the_first(tmp_path):
    save_limits(emgstudio.built_in_limits(), tmp_path / "limits.csv")
    assert load_limits(tmp_path / "limits.csv") == emgstudio.built_in_limits()
    assert {row.rule for row in emgstudio.built_in_limits().rows} == {RULE}
    (tmp_path / "old.csv").write_text("muscle,measure,mean,sd,controls\nDeltoid,duration_ms,8,1,12")
    assert load_limits(tmp_path / "old.csv").rows[0].rule == 1


def test_a_spreadsheets_table_reads_like_a_clean_one(tmp_path):
    text = "Our limits;;;\r\n\r\nMuscle;Measure;Mean;SD\r\nDeltoid;Amplitude (µV);550,5;110\r\n;;;\r\n"
    (tmp_path / "lab.csv").write_text(text, encoding="cp1252")
    assert load_limits(tmp_path / "lab.csv").rows == (Limit("Deltoid", "amplitude_uv", 550.5, 110, source="lab.csv"),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("muscle,measure,mean\n", "no column 'sd'"),
        (HEADER, "lists no limits"),
        (HEADER + "Deltoid,amplitude,550,110,,", "Line 2.*Choose from: amplitude_uv"),
        (HEADER + "Deltoid,amplitude_uv,0.55,0.11,,", "Check its unit"),
        (HEADER + "Deltoid,duration_ms,10,0,,", "SD above zero"),
        (HEADER + "Deltoid,duration_ms,10,1,18,4", "the lower first"),
        (HEADER + "Deltoid,duration_ms,10,1,,\ndeltoid,duration_ms,9,1,,", "Line 3.*second time"),
    ],
)
def test_a_faulty_table_is_refused_by_its_cause(tmp_path, text, cause):
    (tmp_path / "lab.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_limits(tmp_path / "lab.csv")


def test_details_conclusion_and_limits_stay_with_the_study_through_edits_and_saving(tmp_path):
    study = study_of([9.0]).annotate(name="Zoë 山田", conclusion="One.\nTwo.", limits=emgstudio.example_limits())
    emgstudio.save_study(study.add(study.site(1)).update(2, muscle="Deltoid").remove(1), tmp_path / "a.emgstudy")
    loaded = emgstudio.load_study(tmp_path / "a.emgstudy")
    assert (loaded.details, loaded.conclusion, loaded.limits) == (study.details, study.conclusion, study.limits)
