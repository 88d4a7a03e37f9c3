"""The time and the peak memory of a decomposition at 24 kHz, against its length."""

import time
import tracemalloc

from common import show

from emgstudio import analyse_needle, score_units, simulate_needle


def measure(condition, duration_s):
    muscle = simulate_needle(condition, duration_s=duration_s, rate_hz=24_000, unit_count=6)
    began = time.perf_counter()
    found = analyse_needle(muscle.recording)
    seconds = time.perf_counter() - began
    tracemalloc.start()
    analyse_needle(muscle.recording)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [
        condition,
        duration_s,
        seconds,
        peak_bytes // 10**6,
        score_units(found.firings_s, muscle.firings_s).agreement,
    ]


if __name__ == "__main__":
    measure("normal", 1)  # Imports are not counted.
    rows = [measure(condition, seconds) for condition in ("normal", "myopathic", "neurogenic") for seconds in (10, 100)]
    show("Six units", ["Muscle", "Length (s)", "Time (s)", "Memory (MB)", "Agreement"], rows)
