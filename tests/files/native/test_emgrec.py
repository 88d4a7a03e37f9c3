import contextlib
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from emgstudio import InputError, Recording, Session, Span, read
from emgstudio.live.recorder import Recorder
from emgstudio.sources.replay import Replay
from emgstudio.sources.source import Block
from tests.fake_driver import counting

RECORD = """
import sys
from emgstudio.cli.main import main
from tests.fake_driver import FakeDriver
FakeDriver().install()
{}
sys.exit(main(["record", "--source", "ni:Dev1/ai0:7", "--out", sys.argv[1]]))
"""
SAMPLES = np.random.default_rng(0).normal(size=(2, 3000))
posix = pytest.mark.skipif(sys.platform == "win32", reason="It needs signals and limits that Windows lacks.")


def start_recording(path, root, setup=""):
    process = subprocess.Popen([sys.executable, "-c", RECORD.format(setup), path], cwd=root, stderr=subprocess.PIPE)
    while process.poll() is None and not (path.exists() and path.stat().st_size > 60_000):
        time.sleep(0.01)
    return process


def assert_whole(recording):
    assert np.array_equal(recording.samples, counting(np.arange(8), np.arange(recording.sample_count), 0))


@pytest.fixture
def path(tmp_path):
    recorder = Recorder(Replay(Recording(SAMPLES, 1000, units=("mV", None))), tmp_path / "a.emgrec", False)
    for part in np.split(SAMPLES, 30, axis=1):
        recorder(Block(part))
    for span, kept in ((Span(0, 1, "fist"), True), (Span(1, 2, "slip"), True), (Span(1, 2, "slip"), False)):
        recorder.note_cue(span, kept)
    recorder.note("markers", 1.5, "cough")
    recorder.close()
    return recorder.path


def test_samples_labels_and_markers_come_back(path):
    recording = read(path)
    assert np.array_equal(recording.samples, SAMPLES)
    assert (recording.spans, recording.markers) == ((Span(0, 1, "fist"),), (Span(1.5, 1.5, "cough"),))
    assert (recording.units, recording.warnings) == (("mV", None), ())
    assert [each.name for each in path.parent.iterdir()] == ["a.emgrec"]


@pytest.mark.parametrize("seed", range(3))
def test_a_killed_recording_opens_alone(tmp_path, pytestconfig, seed):
    process = start_recording(tmp_path / "a.emgrec", pytestconfig.rootpath)
    seen = read(tmp_path / "a.emgrec")
    time.sleep(random.Random(seed).uniform(0, 0.3))
    process.kill()
    process.communicate()
    for copy in (shutil.copy(tmp_path / "a.emgrec", tmp_path / "alone"), tmp_path / "a.emgrec"):
        assert_whole(recording := read(copy))
        assert recording.sample_count >= seen.sample_count
        assert recording.warnings[1:]


def test_a_kill_in_the_middle_of_a_commit_is_undone(path):
    script = """
import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.execute("PRAGMA cache_size = 1")
database.execute("UPDATE blocks SET samples = zeroblob(90000)")
os._exit(9)
"""
    subprocess.run([sys.executable, "-c", script, path], check=False)
    assert len(list(path.parent.iterdir())) == 2
    assert np.array_equal(read(path).samples, SAMPLES)
    assert len(list(path.parent.iterdir())) == 1


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_request_to_end_closes_the_file(tmp_path, pytestconfig, name):
    process = start_recording(tmp_path / "a.emgrec", pytestconfig.rootpath)
    process.send_signal(getattr(signal, name))
    process.communicate()
    assert (process.returncode, read(tmp_path / "a.emgrec").warnings[1:]) == (0, ())


@posix
def test_a_full_disk_stops_the_recording_and_says_so(tmp_path, pytestconfig):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))"
    process = start_recording(tmp_path / "a.emgrec", pytestconfig.rootpath, limit)
    assert b"The disk may be full" in process.communicate()[1]
    assert process.returncode == 2
    assert_whole(recording := read(tmp_path / "a.emgrec"))
    assert recording.sample_count > 1000


def test_a_file_that_is_cut_short_gives_what_is_whole(path):
    path.write_bytes(path.read_bytes()[:-9000])
    recording = read(path)
    assert np.array_equal(recording.samples[:, :2000], SAMPLES[:, :2000])
    assert "cut short" in recording.warnings[0]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(share=st.floats(0, 0.999), junk=st.binary(min_size=1, max_size=40))
def test_damage_never_gives_wrong_samples(path, share, junk):
    content = path.read_bytes()
    place, damaged = int(share**3 * len(content)), path.with_name("b.emgrec")
    damaged.write_bytes(content[:place] + junk + content[place + len(junk) :])
    with contextlib.suppress(InputError):
        samples = read(damaged).samples
        assert (np.isnan(samples) | (samples == SAMPLES[:, : samples.shape[1]])).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("PRAGMA user_version = 2", "format version 2"),
        ("PRAGMA application_id = 1", "not an EMG Studio recording"),
        ("UPDATE blocks SET first = 1 << 40 WHERE first = 0", "claims more samples"),
        ("DROP TABLE gaps; CREATE VIEW gaps AS SELECT 1", "tables are not ours"),
    ],
)
def test_a_strange_file_is_refused(path, change, words):
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(change)
    with pytest.raises(InputError, match=words):
        read(path)


def test_an_older_journal_is_not_played_into_a_new_recording(path):
    path.with_name("a.emgrec-journal").write_bytes(b"stale")
    Session("simulated", record=path, overwrite=True, seconds=0.1).wait()
    assert read(path).samples.shape == (8, 100)
