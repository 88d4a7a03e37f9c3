"""Agreement with known firings, and how well the quality grade tracks it."""

import numpy as np
from common import data_folder, in_parallel, show
from mixtures import altered, fibre_mixture, hermite_mixture
from scipy import stats

from emgstudio import (
    NeedleSettings,
    Recording,
    analyse_needle,
    read,
    read_annotation,
    score_candidates,
    score_units,
    simulate_needle,
)
from emgstudio.needle.measures.motor_unit import GRADES
from emgstudio.needle.methods import DETECTORS

SEEDS = range(100, 120)
"""Apart from those that the method was tuned on."""
CHANGES = {
    "inverted": {"gain": -1},
    "gain 0.02": {"gain": 0.02},
    "gain 30": {"gain": 30},
    "4 kHz": {"rate_hz": 4000},
    "50 kHz": {"rate_hz": 50_000},
    "hum": {"hum": 1},
    "baseline wander": {"wander": 3},
    "gain drifts by 40 %": {"growth": 0.4},
    "inverted, 24 kHz, gain 3, hum": {"gain": -3, "rate_hz": 24_000, "hum": 1},
}


def annotated():
    folder = data_folder() / "needle-annotated"
    return read(folder / "R00108_6.hea"), read_annotation(folder / "R00108_6truth.eaf")


def on_annotated(change, settings):
    recording, truth = annotated()
    found = analyse_needle(altered(recording, **change) if change else recording, NeedleSettings(**settings))
    agreements = [match.agreement for match in score_units(found.firings_s, truth).matches]
    candidates = score_candidates(found.candidates_s, truth)
    return [np.mean(agreements[:8]), np.mean(agreements), len(found.units), candidates.recall, candidates.precision]


def on_mixture(kind, seed):
    """The mean agreement, and each found unit's quality with its true agreement."""
    if kind == "crowded":
        muscle = simulate_needle("myopathic", unit_count=14, noise_uv=20, duration_s=5, seed=seed)
        recording, truth = muscle.recording, muscle.firings_s
    else:
        recording, truth = hermite_mixture(seed) if kind == "hermite" else fibre_mixture(kind, seed)
    found = analyse_needle(recording)
    score = score_units(found.firings_s, truth)
    agreements = {match.found_id: match.agreement for match in score.matches}
    return score.agreement, [(unit.quality, agreements.get(unit.id, 0)) for unit in found.units]


def on_noise(seed):
    rng, rate_hz = np.random.default_rng(seed), (4000, 10_000, 24_000, 50_000)[seed // 5 % 4]
    white = rng.normal(size=10 * rate_hz)
    amplifier = simulate_needle(unit_count=0, rate_hz=rate_hz, seed=seed).recording.samples[0] / 20
    noise = (white, white + white.cumsum() / 20, rng.standard_t(3, len(white)), np.round(white / 2), amplifier)[
        seed % 5
    ]
    return len(analyse_needle(Recording(30 * noise, rate_hz, units=("uV",))).units)


if __name__ == "__main__":
    runs = {
        f"{clustering}, {detector}": ({}, {"clustering": clustering, "detector": detector})
        for clustering in ("templates", "euclidean")
        for detector in DETECTORS
    } | {name: (change, {}) for name, change in CHANGES.items()}
    rows = [[name, *row] for name, row in zip(runs, in_parallel(on_annotated, runs.values()), strict=True)]
    show("needle-annotated", ["Run", "Units 1-8", "All ten", "Units", "Recall", "Precision"], rows)

    rows, graded = [], []
    for kind in ("normal", "myopathic", "neurogenic", "hermite", "crowded"):
        agreements, units = zip(*in_parallel(on_mixture, [(kind, seed) for seed in SEEDS]), strict=True)
        rows.append([kind, np.mean(agreements), min(agreements), np.mean([len(each) for each in units])])
        graded += [unit for each in units for unit in each]
    show(f"Simulated mixtures, {len(SEEDS)} seeds each", ["Shapes", "Mean", "Worst", "Units"], rows)

    qualities, truths = np.array(graded).T
    grades = np.array([next(name for name, lowest in GRADES.items() if each >= lowest) for each in qualities])
    rows = [[grade, int((grades == grade).sum()), truths[grades == grade].mean()] for grade in GRADES]
    show(f"Grades; rank correlation {stats.spearmanr(qualities, truths)[0]:.2f}", ["Grade", "Units", "Agreement"], rows)
    print(f"\nUnits in 40 records of noise alone: {sum(in_parallel(on_noise, [(seed,) for seed in range(40)]))}")
