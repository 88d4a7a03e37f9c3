"""How soon the window is up, and its longest stall in each step of both jobs. A folder, if given, gets screenshots."""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import data_folder, show
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from emgstudio.app.launch import open_window

EDITS = (
    *(
        "next doubt",
        "new unit",
        "remove firing",
        "next unit",
        "add firing",
        "split",
        "merge",
        "undo",
        "redo",
    ),
    *("next look-alike", "onset earlier", "cascade", "accept", "exclude", "discard", "refit", "restore", "cascade"),
)
PAGE_EDITS = ("unit right", "reject", "end later", "accept all", "undo", "less gain")
_START = """
import os
from emgstudio.cli.main import main
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda self: (self.processEvents(), os._exit(0))
main([])
"""


def start_up_s():
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", _START], check=True)
    return time.perf_counter() - began


def measure(window, step, at_least_s):
    """The seconds until the step's result is on show, and the longest gap in a 1 ms timer meanwhile."""
    loop, timer, beats, shown = QEventLoop(), QTimer(interval=1), [time.perf_counter()], []

    def beat():
        beats.append(time.perf_counter())
        if not (window.space.ui.jobs.running or window.is_stale):
            shown.append(beats[-1])
        if len(shown) > 3 and beats[-1] - beats[0] > at_least_s:
            loop.quit()

    timer.timeout.connect(beat)
    QTimer.singleShot(0, step)
    timer.start()
    loop.exec()
    timer.stop()
    return shown[min(2, len(shown) - 1)] - beats[0], max(b - a for a, b in itertools.pairwise(beats))


def edits(window):
    selection = window.space.review.selection
    selection.select([1])
    selection.point_at(selection.unit.firings_s[5], 0)
    QApplication.processEvents()
    yield "make a gap", window.commands["remove firing"].trigger, 0
    yield "resolve", window.commands["resolve"].trigger, 0
    selection.select(selection.order[:1])
    QApplication.processEvents()
    for name in EDITS:
        if name == "exclude":
            selection.change(stretch=(1.0, 1.1))
            QApplication.processEvents()
        yield name, window.commands[name].trigger, 0


def steps(window):
    space, data = window.space, data_folder()

    def action(name):
        return window.commands[name].trigger

    yield "idle", lambda: None, 1.5
    yield "acquire", lambda: space.open(data / "needle-annotated" / "R00108_6.hea"), 0
    yield "segment", action("show segment"), 0
    yield "annotation", lambda: space.open(data / "needle-annotated" / "R00108_6truth.eaf"), 0
    yield "review", action("show review"), 0
    yield from edits(window)
    yield "24 kHz site", lambda: space.review.add_sites([data / "needle-n2001" / "N2001M06BB03.hea"]), 0
    yield from ((f"{name}, 24 kHz", *rest) for name, *rest in edits(window))
    sites = [data / "needle-n2001" / f"N2001M06BB0{number}.hea" for number in (1, 2, 4)]
    yield "three more sites", lambda: space.review.add_sites(sites), 0
    yield from ((f"{name}, whole muscle", action(name), 0) for name in PAGE_EDITS)
    yield "trials", lambda: space.open(data / "gestures-3dc" / "manifest.csv"), 0
    yield "calibrate", action("calibrate"), 0
    yield "live", action("use live"), 8


if __name__ == "__main__":
    os.environ["EMGSTUDIO_STATE_DIR"] = tempfile.mkdtemp()
    print(f"Start-up, median of 5: {statistics.median(start_up_s() for _ in range(5)):.2f} s")
    window, rows = open_window(QApplication([])), []
    for name, step, at_least_s in steps(window):
        rows.append([name, *(f"{1000 * seconds:.0f}" for seconds in measure(window, step, at_least_s))])
        for folder in sys.argv[1:]:
            window.grab().save(str(Path(folder) / f"{name}.png"))
    window.space.shut_down()
    show("Steps", ["Step", "Shown after (ms)", "Longest stall (ms)"], rows)
