import dataclasses
import json
import zipfile

import edfio
import h5py
import numpy as np
import pytest
import soundfile
import wfdb
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat

from emgstudio import Hints, InputError, MissingInfoError, Recording, Span, read, read_trials, save_recording
from emgstudio.dsp.long_envelope import LongEnvelope
from emgstudio.files.readers import open_signal_file
from emgstudio.files.readers import signal_file as opened
from emgstudio.live.recorder import Recorder
from emgstudio.progress import Progress
from emgstudio.sources.replay import Replay
from emgstudio.sources.source import Block

SAMPLES = np.random.default_rng(0).normal(0, 100, (2, 3001)).round(2)
LABELLED = Recording(
    SAMPLES,
    2048,
    channel_names=("=flexor", "Strecker ä"),
    units=("uV", "uV"),
    spans=(Span(0.25, 0.5, "=fist"), Span(0.75, 1.25, "rest")),
    markers=(Span(0.125, 0.125, "cough"),),
)


def test_the_vendors_files_give_their_known_values(cli, data):
    for known in json.loads((data / "formats" / "expected.json").read_text()):
        channels = cli.json("info", data / "formats" / known["file"])["channels"]
        assert any(
            each["first"] == pytest.approx(known["first"], rel=1e-5)
            and (each["samples"], each["rate_hz"]) == (known["samples"], pytest.approx(known["rate_hz"]))
            and (each["unit"] if each["unit"] in ("V", "mV", "uV") else None) == known["unit"]
            for each in channels
        ), known["file"]


@pytest.mark.parametrize(
    "name", ["bids.edf", "mixed-rates.bdf", "ni-custom-rate.tdms", "qualisys.c3d", "spikerbox.wav", "labview.lvm"]
)
def test_a_file_cut_short_and_misnamed_gives_what_is_whole(data, saved, name):
    whole, content = read(data / "formats" / name), (data / "formats" / name).read_bytes()
    try:
        part = read(saved(content[: len(content) * 2 // 3 + 1], "unnamed"))
    except InputError as refusal:
        assert name == "bids.edf", refusal  # noqa: PT017  It has only one record.
    else:
        assert 0 < part.sample_count < whole.sample_count
        assert np.array_equal(part.samples, whole.samples[:, : part.sample_count])
        assert "cut short" in part.warnings[0]


@pytest.mark.parametrize(("form", "tolerance"), [("edf", 0.01), ("csv", 1e-9), ("mat", 0), ("wav", 1e-4)])
@pytest.mark.parametrize("rate_hz", [2048, 1259.259])
def test_an_export_comes_back_and_says_what_it_lost(tmp_path, form, tolerance, rate_hz):
    samples = SAMPLES.copy()
    samples[:, 100:110] = np.nan
    losses = save_recording(dataclasses.replace(LABELLED, samples=samples, rate_hz=rate_hz), tmp_path / f"a.{form}")
    back = read(tmp_path / f"a.{form}")
    assert back.samples == pytest.approx(
        np.nan_to_num(samples) if form == "wav" else samples, abs=tolerance, nan_ok=True
    )
    assert (back.rate_hz, back.units) == (pytest.approx(rate_hz, rel=1e-8), LABELLED.units)
    assert (back.channel_names == LABELLED.channel_names) != any("shortens" in each for each in losses)
    labels = [] if any("no labels" in each for each in losses) else [*LABELLED.spans, *LABELLED.markers]
    assert [dataclasses.astuple(each) for each in (*back.spans, *back.markers)] == [
        (pytest.approx(each.start_s, abs=1e-3), pytest.approx(each.stop_s, abs=1e-3), each.label) for each in labels
    ]


def test_convert_keeps_formulas_as_text_and_its_source_whole(cli, tmp_path):
    save_recording(LABELLED, tmp_path / "a.edf")
    cli.text("convert", tmp_path / "a.edf", "--out", tmp_path / "b", "--format", "csv")
    assert not any(cell.startswith("=") for cell in (tmp_path / "b").read_text().replace("\n", ",").split(","))
    assert [trial.label for trial in read_trials(tmp_path / "b")] == ["=fist", "rest"]
    assert "its own source" in cli.refusal("convert", tmp_path / "a.edf", tmp_path / "a.edf", "--overwrite")
    assert "End the name in .edf" in cli.refusal("convert", tmp_path / "a.edf", tmp_path / "a.doc")


def write_long(path):
    """In each format that can stay in its file."""
    if path.suffix == ".tdms":
        with TdmsWriter(path) as file:
            for part in np.array_split(SAMPLES, 7, axis=1):
                file.write_segment(
                    [ChannelObject("g", str(n), row, {"wf_increment": 1 / 2048}) for n, row in enumerate(part)]
                )
    elif path.suffix == ".hea":
        wfdb.wrsamp("a", 2048, ["uV"] * 2, ["a", "b"], SAMPLES.T, fmt=["16"] * 2, write_dir=str(path.parent))
    elif path.suffix == ".emgrec":
        recorder = Recorder(Replay(LABELLED), path, False)
        for part in np.array_split(SAMPLES, 19, axis=1):
            recorder(Block(part))
        recorder.close()
    else:
        save_recording(LABELLED, path)


@pytest.mark.parametrize("suffix", ["edf", "tdms", "hea", "emgrec", "wav"])
def test_a_long_recording_is_read_only_where_it_is_looked_at(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(opened, "_WORTH_LEAVING", 100)
    write_long(tmp_path / f"a.{suffix}")
    long = open_signal_file(tmp_path / f"a.{suffix}").recording(whole=False)
    assert long.is_stored
    assert long.pick([1]).samples[:, 1234:2345] == pytest.approx(SAMPLES[1:, 1234:2345], abs=0.02)
    envelope = LongEnvelope(long)
    envelope.load(0, 0.1)
    assert not envelope.view(1, 1.1, 500)[1].size
    envelope.load(*envelope.wanted)
    times_s, values = envelope.view(1, 1.1, 500)
    assert values == pytest.approx(SAMPLES[:, np.round(times_s * 2048).astype(int)], abs=0.02)
    envelope.scan(Progress())
    assert envelope.view(0, 1.5, 10)[1].max(axis=1) == pytest.approx(SAMPLES.max(axis=1), abs=0.02)


def test_biopatrec_and_ninapro_sessions_are_labelled(tmp_path):
    session = {"sF": 100, "cT": 2, "rT": 1, "nR": 2, "mov": np.array(["open", "close"], dtype=object)}
    savemat(tmp_path / "a.mat", {"recSession": {**session, "tdata": np.arange(3600.0).reshape(2, 3, 600).T}})
    recording = read(tmp_path / "a.mat")
    assert recording.samples[1, [0, 599, 600]].tolist() == [600, 1199, 2400]
    assert [span.label for span in recording.spans] == ["open", "rest", "open", "close", "close", "rest"]
    assert dataclasses.astuple(recording.spans[3]) == (6.3, 7.7, "close")
    savemat(tmp_path / "b", {"emg": SAMPLES.T, "restimulus": 3 * (np.arange(3001) >= 1000), "glove": SAMPLES.T})
    assert read(tmp_path / "b", rate_hz=2000).spans == (Span(0, 0.5, "rest"), Span(0.5, 1.5005, "movement 3"))


def test_a_struct_in_version_7_3_is_found_and_links_out_of_the_file_are_not_followed(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        file.create_group("trial").attrs["MATLAB_class"] = np.bytes_("struct")
        for name, value in (("trial/signal", SAMPLES), ("trial/Fs", [[500.0]])):
            file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_("double")
    with (tmp_path / "a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    recording = read(tmp_path / "a.mat")
    assert (recording.rate_hz, recording.samples.tolist()) == (500, SAMPLES.tolist())
    with h5py.File(tmp_path / "a.mat", "a") as file:
        file["other"] = h5py.ExternalLink("b.mat", "/")
    with pytest.raises(InputError, match="elsewhere"):
        read(tmp_path / "a.mat")


def test_numpy_arrays_open_either_way_round_and_never_as_pickles(tmp_path, saved):
    np.savez(tmp_path / "a.npz", data=SAMPLES, fs=500, channel_names=["a", "b"], unit="mV")
    recording = read(tmp_path / "a.npz")
    assert (recording.rate_hz, recording.channel_names, recording.units) == (500, ("a", "b"), ("mV", "mV"))
    np.save(tmp_path / "a.npy", SAMPLES.T.copy())
    part = read(saved((tmp_path / "a.npy").read_bytes()[:-20], "b.npy"), rate_hz=1)
    assert (part.samples.tolist(), "2999 of its 3001" in part.warnings[0]) == (SAMPLES[:, :2999].tolist(), True)
    np.save(tmp_path / "a.npy", SAMPLES[0, :600].reshape(20, 30))
    with pytest.raises(MissingInfoError, match="rows or columns"):
        read(tmp_path / "a.npy", rate_hz=1)
    assert read(tmp_path / "a.npy", rate_hz=1, hints=Hints(channels_in="columns")).channel_count == 30
    np.save(tmp_path / "a.npy", np.array([{}]))
    with pytest.raises(InputError, match="Python objects"):
        read(tmp_path / "a.npy")


def test_emg_is_preselected_among_other_signals(tmp_path):
    signals = [("ECG", "mV", 1000), ("EMG left", "mV", 500), ("EMG right", "mV", 500), ("Force", "N", 500)]
    edfio.Edf(
        [edfio.EdfSignal(SAMPLES[0, :hz], hz, label=name, physical_dimension=unit) for name, unit, hz in signals]
    ).write(tmp_path / "a.edf")
    assert read(tmp_path / "a.edf").channel_names == ("EMG left", "EMG right")


def test_whole_numbers_in_a_wav_stay_counts(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.array([28, -3, 5], dtype=np.int16), 8000)
    assert (read(tmp_path / "a.wav").samples.tolist(), read(tmp_path / "a.wav").units) == ([[28, -3, 5]], (None,))


def test_what_claims_more_than_it_holds_is_refused(tmp_path, saved):
    with (tmp_path / "a.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**9, 10**3)})
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.write(tmp_path / "a.npy", "a.npy")
    for path in (tmp_path / "a.npy", tmp_path / "a.npz"):
        with pytest.raises(InputError, match="claims more than it holds"):
            read(path, rate_hz=1)
    junk = np.random.default_rng(0).bytes(3000)
    for suffix in ("edf", "bdf", "tdms", "c3d", "acq", "xdf", "wav", "mat", "xlsx", "npy"):
        with pytest.raises(InputError, match=f"a.{suffix}"):
            read(saved(junk, f"a.{suffix}"))
