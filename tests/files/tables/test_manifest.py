import pytest

from emgstudio import InputError, SettingError, read_trials


def test_trials_keep_their_rows_when_repetitions_are_picked(manifest, session):
    trials = read_trials(manifest, subject="S1", repetitions=[2])
    assert [(trial.row, trial.label, trial.start_s) for trial in trials] == [
        (row, session.spans[row].label, session.spans[row].start_s) for row in (3, 4, 5)
    ]
    with pytest.raises(SettingError, match="Choose from: s1"):
        read_trials(manifest, subject="s2")


def test_one_label_in_two_spellings_is_one_gesture(manifest):
    manifest.write_text("File;Label;Stop s\narm.csv;Hand open;1,5\narm.csv;hand  open ;2\n", encoding="utf-8-sig")
    trials = read_trials(manifest)
    assert [(t.label, t.repetition, t.stop_s) for t in trials] == [("Hand open", 1, 1.5), ("Hand open", 2, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file,label\n", "lists no recordings"),
        ("file,label\ngone.csv,a", "Line 2 .* does not exist"),
        ("file,label,stop_s\narm.csv,a,999", "Line 2 .* to 999 s"),
        ("file,label,stop_s\narm.csv,a,soon", "'soon' as its stop_s"),
        ("file,label,start_ms\narm.csv,a,1", "Give times in seconds"),
        ("file,label,stop_s\narm.csv,a", "has 2 cells"),
    ],
)
def test_a_bad_manifest_is_refused_by_its_line(manifest, text, message):
    manifest.write_text(text)
    with pytest.raises(InputError, match=message):
        read_trials(manifest)
