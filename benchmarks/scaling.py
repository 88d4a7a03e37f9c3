"""Time and peak memory of each job, at its usual size and at ten times that. Imports and inputs are not counted."""

import functools
import tempfile
import tracemalloc
from pathlib import Path

from common import seconds, show

import emgstudio


def needle(condition, times, _folder):
    muscle = emgstudio.simulate_needle(condition, duration_s=10 * times, rate_hz=24_000, unit_count=6)
    return lambda: emgstudio.analyse_needle(muscle.recording)


def report(times, folder):
    site = emgstudio.analyse_site(emgstudio.simulate_needle(duration_s=5).recording, "Biceps")
    study = emgstudio.Study().add(site).update(1, findings=emgstudio.open_site(site).accept(site.findings.firings_s))
    for number in range(1, 4 * times):
        study = study.add(study.site(1)).update(number + 1, muscle=f"Muscle {number // 4}" if number > 3 else "Biceps")
    return lambda: emgstudio.save_report(study, folder / "report.pdf", overwrite=True)


def session(times):
    return emgstudio.simulate_gestures(repetitions=4 * times, rate_hz=2000)


def calibration(times, _folder):
    trials = emgstudio.trials_from_spans(session(times))
    return lambda: emgstudio.calibrate(trials)


def decoding(times, _folder):
    model, signal = emgstudio.calibrate(emgstudio.trials_from_spans(session(1))).model, session(times)
    return lambda: model.classify(signal)


def reading(suffix, times, folder):
    emgstudio.save_recording(session(times), path := folder / f"signal.{suffix}", overwrite=True)
    return lambda: emgstudio.read(path)


JOBS = {
    **{
        f"Decompose 10 s of {condition} muscle at 24 kHz": functools.partial(needle, condition)
        for condition in ("normal", "myopathic", "neurogenic")
    },
    "Report on 4 sites": report,
    "Calibrate on 4 rounds of 7 gestures, 8 channels at 2 kHz": calibration,
    "Decode that session": decoding,
    "Read it from CSV": functools.partial(reading, "csv"),
    "Read it from EDF": functools.partial(reading, "edf"),
}


def measure(work):
    """Tracing slows the work, so the time comes from another run."""
    tracemalloc.start()
    work()
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [seconds(work), round(peak_bytes / 1e6)]


if __name__ == "__main__":
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, job in JOBS.items():
            (usual := job(1, Path(folder)))()
            rows.append([name, *measure(usual), *measure(job(10, Path(folder)))])
    print(f"The session lasts {session(1).duration_s:.0f} s.")
    show("Size", ["Job", "Usual (s)", "(MB)", "Ten times (s)", "(MB)"], rows)
