import threading
import time

import numpy as np
import pytest

from emgstudio import DeviceError, DeviceSetup, EmgStudioError, Session, list_devices, read, self_test
from emgstudio.live.session import open_source
from emgstudio.sources.source import SourceRequest
from tests.fake_driver import counting, number_of


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def let_run(session, seconds=0.15):
    """Until that much more signal has come without a fault."""
    until(lambda: session.now_s and not session.stream.fault)
    start_s = session.now_s
    until(lambda: session.now_s > start_s + seconds)


def test_devices_are_listed(driver):
    (device,) = list_devices()
    assert (device.name, device.ranges_v, device.shares_rate) == ("Dev1", (0.2, 1, 5, 10), True)
    assert (device.inputs["Dev1/ai0"], device.inputs["Dev1/ai8"]) == (("differential", "rse"), ("rse",))


@pytest.mark.parametrize("most_per_read", [7, 10**6])
def test_every_sample_is_kept_at_the_true_rate_and_gain(driver, tmp_path, most_per_read):
    driver.most_per_read = most_per_read
    setup = DeviceSetup(inputs="dev1/ai2,Dev1/ai0:1", names=("a", "b", "c"), rate_hz=2048, gain=500)
    Session(setup, record=tmp_path / "r", seconds=0.3).wait()
    recording = read(tmp_path / "r")
    assert (recording.rate_hz, recording.units, recording.warnings) == (20e6 / 9765, ("uV",) * 3, ())
    assert np.array_equal(recording.samples, counting(np.array([2, 0, 1]), np.arange(614), 0) * 2000)


def test_late_samples_are_no_gap(driver, tmp_path):
    with Session("ni:Dev1/ai0:1", record=tmp_path / "r") as session:
        let_run(session)
        driver.late_s = 0.6
        until(lambda: session.stream.faults)
        let_run(session)
        driver.late_s = 0
    samples = read(tmp_path / "r").samples
    assert np.array_equal(samples, counting(np.arange(2), np.arange(samples.shape[1]), 0))


@pytest.mark.parametrize(
    ("fault", "mended", "words"),
    [
        ({"next_error": -200279}, {}, "overflowed"),
        ({"next_error": -50405}, {}, "USB transfer"),
        ({"next_error": -1234567}, {}, "The read failed"),
        ({"plugged": False}, {"plugged": True}, "unplugged"),
        ({"silent": True}, {"silent": False}, "sends no samples"),
    ],
)
def test_a_fault_leaves_a_marked_gap_and_the_recording_goes_on(driver, tmp_path, fault, mended, words):
    with Session("ni:Dev1/ai0:1", record=tmp_path / "r") as session:
        let_run(session)
        vars(driver).update(fault)
        until(lambda: session.recorder.gaps)
        vars(driver).update(mended)
        let_run(session)
    recording = read(tmp_path / "r")
    assert words in recording.warnings[-1]
    first, second = recording.samples
    (before, after), count = np.flatnonzero(np.diff(np.isnan(first))) + 1, recording.sample_count
    assert np.array_equal(number_of(first[:before]), np.arange(before))
    assert np.array_equal(np.diff(number_of(first[after:])), np.ones(count - after - 1))
    assert np.nanmax(np.abs(second - first - 0.1)) < 1e-9
    assert count - (after - before) == driver.read_count
    assert number_of(first[after]) == pytest.approx(after, abs=500)


def test_a_device_that_stays_away_ends_the_run_and_keeps_the_file(driver, tmp_path):
    session = Session(open_source("ni:Dev1/ai0", SourceRequest(patience_s=0)), record=tmp_path / "r")
    let_run(session)
    driver.plugged = False
    with pytest.raises(DeviceError, match="unplugged"):
        session.wait()
    assert read(tmp_path / "r").sample_count == driver.read_count


def test_a_stop_empties_the_driver_of_what_it_has_sampled(driver):
    source, stop = open_source("ni:Dev1/ai0", SourceRequest()), threading.Event()
    blocks = source.blocks(stop)
    next(blocks)
    time.sleep(0.5)
    stop.set()
    assert sum(block.samples.size for block in blocks) > 500


def test_a_busy_device_replaces_no_file(driver, tmp_path):
    driver.busy = True
    (tmp_path / "r").write_text("older")
    with pytest.raises(DeviceError, match="in use by another program"):
        Session("ni:Dev1/ai0", record=tmp_path / "r", overwrite=True).wait()
    assert (tmp_path / "r").read_text() == "older"


@pytest.mark.parametrize(
    ("setup", "words"),
    [
        ({"inputs": "Dev2/ai0"}, "no input dev2/ai0. Choose from: Dev1/ai0:15"),
        ({"inputs": ""}, "No inputs"),
        ({"inputs": "Dev1/ai0:x"}, "no list of inputs"),
        ({"inputs": "Dev1/ai0,Dev1/ai0"}, "twice"),
        ({"inputs": "Dev1/ai7:8", "terminal": "differential"}, "Choose from: rse"),
        ({"inputs": "Dev1/ai0:1", "names": ("a",)}, "a name for each"),
        ({"inputs": "Dev1/ai0:7", "rate_hz": 50_000}, "Lower the rate"),
        ({"inputs": "Dev1/ai0", "range_v": 20}, "refuses a setting.*AI_Max"),
    ],
)
def test_a_bad_setup_is_refused_in_plain_words(driver, setup, words):
    with pytest.raises(EmgStudioError, match=words):
        Session(DeviceSetup(**setup))


def test_the_self_test_finds_a_wrong_clock_and_a_busy_device(driver):
    setup = DeviceSetup(inputs="Dev1/ai0")
    driver.speed = 0.5
    assert [check.name for check in self_test(setup, seconds=0.3) if not check.passed] == ["Rate"]
    driver.busy = True
    assert "in use" in self_test(setup)[-1].text
