"""LibEMG, installed from PyPI into an environment of its own, and run in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import ROOT

from emgstudio.gesture.steps import Detrend

LIBEMG = "libemg==2.0.3"


def environment(name, *requirements):
    """The Python of an environment in `build/` that holds only these."""
    folder = ROOT / "build" / name
    python, stamp = folder / ("Scripts" if os.name == "nt" else "bin") / "python", folder / "stamp"
    if not stamp.exists() or stamp.read_text() != repr(requirements):
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-qq", *requirements], check=True)
        stamp.write_text(repr(requirements))
    return python


class Rival:
    def __enter__(self):
        self._process = subprocess.Popen(
            [environment("libemg", LIBEMG), Path(__file__).with_name("rival_worker.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def run(self, features, train, tests, timed=0):
        """The labels for each set of test windows, the time to train, and the times of single decisions."""
        labels, classes = np.unique(train.labels, return_inverse=True)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "arrays.npz"
            # Its users would filter first, and an offset costs it several points. It is not charged for this step.
            given, tested = (Detrend()(np.array(each, dtype=float)) for each in (train.windows, tests))
            np.savez(path, train=given, classes=classes, tests=tested)
            request = {"arrays": str(path), "features": features, "rate_hz": train.layout.rate_hz, "timed": timed}
            print(json.dumps(request), file=self._process.stdin, flush=True)
            answer = json.loads(self._process.stdout.readline())
        return labels[answer["decided"]], answer["training_s"], answer["times_s"]
