"""An hour of 16 channels at 2 kHz in the window, and text beside pandas. A folder, if given, keeps the large files."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import show

RATE_HZ, CHANNELS, MINUTES = 2000, 16, 60


def write_hours(folder):
    from nptdms import ChannelObject, TdmsWriter

    import emgstudio
    from emgstudio.live.recorder import Recorder
    from emgstudio.sources.replay import Replay
    from emgstudio.sources.source import Block

    minute = emgstudio.simulate_gestures(channel_count=CHANNELS, rate_hz=RATE_HZ, repetitions=3)
    samples = minute.samples[:, : 60 * RATE_HZ]
    recorder = Recorder(Replay(minute), folder / "hour.emgrec", True)
    facts = {"wf_increment": 1 / RATE_HZ, "unit_string": "uV"}
    with TdmsWriter(folder / "hour.tdms") as tdms, (folder / "hour.dat").open("wb") as dat:
        for _ in range(MINUTES):
            dat.write((10 * samples.T).astype("<i2").tobytes())
            for second in np.split(samples, 60, axis=1):
                tdms.write_segment([ChannelObject("g", f"EMG{n}", row, facts) for n, row in enumerate(second)])
                for block in np.split(second, 10, axis=1):
                    recorder(Block(block))
    recorder.close()
    lines = [f"hour {CHANNELS} {RATE_HZ} {MINUTES * 60 * RATE_HZ}", *["hour.dat 16 10/uV"] * CHANNELS]
    (folder / "hour.hea").write_text("\n".join(lines) + "\n")
    emgstudio.save_recording(emgstudio.read(folder / "hour.hea"), folder / "hour.edf", overwrite=True)
    emgstudio.save_recording(
        emgstudio.Recording(np.tile(samples.round(3), 5), RATE_HZ), folder / "text.csv", overwrite=True
    )


def look_at(path):
    """In a new process, so that imports and memory count."""
    from PySide6.QtWidgets import QApplication

    from emgstudio.app.launch import open_window

    window = open_window(application := QApplication([]))

    def until(condition):
        began = time.perf_counter()
        while not condition() or window.is_stale:
            application.processEvents()
            time.sleep(0.002)
        application.processEvents()
        return time.perf_counter() - began

    until(lambda: not window.space.ui.jobs.running)
    window.space.open(path)
    first_s = until(lambda: window.space.recordings.opened)
    overview_s = first_s + until(lambda: not window.space.ui.jobs.running)
    traces, frames_s, jumps_s = window.panel.traces, [], []
    for start_s in np.arange(1000, 1100, 0.5):
        began = time.perf_counter()
        traces.show_stretch(start_s, start_s + 10)
        application.processEvents()
        frames_s.append(time.perf_counter() - began)
    for start_s in (3000, 200, 2000):
        traces.show_stretch(start_s, start_s + 10)
        jumps_s.append(until(lambda: not window.space.ui.jobs.running))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(json.dumps([first_s, overview_s, 1000 * np.percentile(frames_s, 95), max(jumps_s), peak_mb]))


def text(path):
    import pandas as pd

    import emgstudio

    times_s = {"pandas": [], "emgstudio": []}
    for _ in range(4):
        for name, read in (("pandas", pd.read_csv), ("emgstudio", emgstudio.read)):
            began = time.perf_counter()
            read(path)
            times_s[name].append(time.perf_counter() - began)
    show(f"{path.stat().st_size / 1e6:.0f} MB of CSV", ["Reader", "Seconds"], [[n, min(t)] for n, t in times_s.items()])


def itself(part, path):
    return subprocess.run([sys.executable, __file__, part, path], check=True, stdout=subprocess.PIPE).stdout


if __name__ == "__main__":
    if sys.argv[2:]:
        {"look": look_at, "write": write_hours}[sys.argv[1]](Path(sys.argv[2]))
        sys.exit()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["EMGSTUDIO_STATE_DIR"], folder = scratch, Path(sys.argv[1] if sys.argv[1:] else scratch)
        if not (folder / "text.csv").exists():
            itself("write", folder)
        rows = [
            [kind, *json.loads(itself("look", folder / f"hour.{kind}"))] for kind in ("edf", "tdms", "hea", "emgrec")
        ]
        titles = ["", "First screen (s)", "Overview (s)", "Panning frame, p95 (ms)", "Jump (s)", "Peak memory (MB)"]
        show("An hour of 16 channels at 2 kHz", titles, rows)
        text(folder / "text.csv")
