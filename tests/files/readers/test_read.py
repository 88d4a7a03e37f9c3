import numpy as np
import pytest

from emgstudio import InputError, MissingInfoError, Span, read

TABLE = "time (s),a (mV),b (uV)\n0.000,1.5,2\n0.001,2.5,3\n0.002,3.5,4\n"


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.replace("uV", "µV").encode("cp1252"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace(",", "\t"),
        TABLE.replace(",", ";").replace(".", ","),
        "# a comment\n\n" + TABLE + ",,\n",
        "# one of many comments \r\n" * 60 + TABLE,
        "# " * 60 + "\n" + TABLE,
        TABLE.replace("(s)", "[ms]").replace("0.00", ""),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(saved, content):
    recording = read(saved(content))
    assert (recording.rate_hz, recording.channel_names, recording.units) == (1000, ("a", "b"), ("mV", "uV"))
    assert recording.samples.tolist() == [[1.5, 2.5, 3.5], [2, 3, 4]]


def test_a_long_table_is_read_whole(saved):
    recording = read(saved("\n".join(f"{n % 97},{-n}" for n in range(50_000))), rate_hz=500)
    assert np.array_equal(recording.samples[1], -np.arange(50_000))


def test_counts_parted_by_spaces_are_no_wfdb_header(saved):
    recording = read(saved("\n".join(f"{n / 1000:g} {500 + n % 7} {n % 3}" for n in range(50))))
    assert (recording.rate_hz, recording.samples[:, 1].tolist()) == (1000, [501, 1])


def test_a_rate_is_never_guessed(saved):
    for content in ("a,b\n1,2\n3,4\n", "time,a\n0,2\n1,4\n2,3\n"):
        with pytest.raises(MissingInfoError, match="Give the rate"):
            read(saved(content))
        assert read(saved(content), rate_hz=250).rate_hz == 250


def test_overruling_the_file_gives_warnings(saved):
    recording = read(saved(TABLE), rate_hz=2000, unit="V")
    assert (recording.rate_hz, recording.units, len(recording.warnings)) == (2000, ("V", "V"), 2)


def test_a_label_column_gives_spans(saved):
    assert read(saved("a,label\n1,x\n5,x\n3,y\n"), rate_hz=1).spans == (Span(0, 2, "x"), Span(2, 3, "y"))


def test_an_unfinished_last_row_is_left_out_with_a_warning(saved):
    recording = read(saved(TABLE + "0.003,4"))
    assert recording.sample_count == 3
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "", "is empty"),
        ("a.csv", "time,a\n", "no samples"),
        ("a.csv", b"\x89PNG\0\0\1", "not plain text"),
        ("a.csv", TABLE.replace("2.5", "oops"), "row 2 .* 'oops'"),
        ("a.csv", TABLE.replace("0.000", "#DIV/0!"), "row 1 .* '#DIV/0!'"),
        ("a.csv", TABLE + "0.003,1,2,3,4\n", "3 columns, but its rows have 5"),
        ("a.csv", "file,label\nx.csv,a\n", "is a manifest"),
        ("a.txt", "Dear colleague\nhere it is\n", "no column of numbers"),
        ("a.pdf", "%PDF", "not a recording"),
        ("a.hea", "Dear colleague", "WFDB"),
        ("a.hea", "a 1 1000 4\na.dat 16 200/mV\n", "a.dat, which is missing"),
    ],
)
def test_a_bad_file_is_refused_by_its_cause(saved, name, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content, name))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read(tmp_path / "a.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("gain", "unit", "values"), [("200(100)/mv", "mV", [0, 1, -1, 2]), ("0", None, [100, 300, -100, 500])]
)
def test_wfdb_applies_the_gain_only_where_one_is_stated(saved, gain, unit, values):
    signal_file = saved(np.array([100, 300, -100, 500], "<i2").tobytes(), "a.dat")
    saved(f"a 1 1000 4\na.dat 16 {gain}\n", "a.hea")
    recording = read(signal_file)
    assert (recording.units, recording.samples[0].tolist(), recording.warnings) == ((unit,), values, ())


def test_a_truncated_wfdb_record_gives_what_there_is_with_a_warning(saved):
    saved(bytes(7), "a.dat")
    recording = read(saved("a 1 1000 4000\na.dat 16 200/mV\n", "a.hea"))
    assert recording.sample_count == 3
    assert "3 of its 4000" in recording.warnings[0]
