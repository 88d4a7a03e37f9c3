import pytest

from emgstudio import InputError, analyse_needle, read_annotation, save_annotation


def annotation(events, columns="<unit/><time/>"):
    header = f"<emglab_spike_header>{columns}</emglab_spike_header>"
    return (
        f"<emglab_annotation_file>{header}<emglab_spike_events>{events}</emglab_spike_events></emglab_annotation_file>"
    )


def test_saved_firings_read_back(muscle, tmp_path):
    result = analyse_needle(muscle.recording)
    save_annotation(result, tmp_path / "a.eaf")
    firings_s = read_annotation(tmp_path / "a.eaf")
    assert sorted(firings_s) == sorted(result.firings_s) != []
    for unit in result.units:
        assert firings_s[unit.id] == pytest.approx(unit.firings_s, abs=1e-6)


def test_columns_follow_the_header_and_unassigned_spikes_are_left_out(tmp_path):
    (tmp_path / "a.eaf").write_text(annotation("2 0.5\n0 0.6\n2 0.25"))
    assert {unit: times.tolist() for unit, times in read_annotation(tmp_path / "a.eaf").items()} == {2: [0.25, 0.5]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (annotation("1 0.5")[:-9], "cut short"),
        (annotation("1 soon"), "'1 soon'"),
        (annotation("1", "<time/>"), "no spike header"),
    ],
)
def test_a_bad_annotation_is_refused_by_its_cause(tmp_path, text, message):
    (tmp_path / "a.eaf").write_text(text)
    with pytest.raises(InputError, match=message):
        read_annotation(tmp_path / "a.eaf")
