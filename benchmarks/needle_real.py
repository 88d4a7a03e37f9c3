"""What needs no truth, on every record of two hospitals."""

import dataclasses
import time

import numpy as np
from common import data_folder, in_parallel, show

from emgstudio import analyse_needle, read, score_units
from emgstudio.files.tables.manifest import read_manifest
from emgstudio.needle.decomposition.firing_trains import REFRACTORY_S

TITLES = ["Units", "Good", "Explained", "Regular", "Doubles", "Halves", "Too strong", "Seconds"]


def halves_agreement(recording, whole):
    """Each half is decomposed alone, and must find the firings that the whole's good and fair units have there."""
    middle, scores = recording.sample_count // 2, []
    for first in (0, middle):
        half = dataclasses.replace(recording, samples=recording.samples[:, first : first + middle])
        shifted = {unit.id: unit.firings_s - first / half.rate_hz for unit in whole.units if unit.grade != "poor"}
        inside = {name: train_s[(train_s >= 0) & (train_s < half.duration_s)] for name, train_s in shifted.items()}
        if wanted := {name: train_s for name, train_s in inside.items() if len(train_s) >= 10}:
            scores.append(score_units(analyse_needle(half).firings_s, wanted).agreement)
    return np.mean(scores) if scores else np.nan


def examine(path):
    recording, began = read(path), time.process_time()
    found = analyse_needle(recording)
    seconds, intervals_s = time.process_time() - began, [np.diff(unit.firings_s) for unit in found.units]
    ratios = np.concatenate([[], *(each / np.median(each) for each in intervals_s)])
    return [
        len(found.units),
        sum(unit.grade == "good" for unit in found.units),
        found.explained,
        np.mean((ratios > 0.6) & (ratios < 1.6)) if len(ratios) else np.nan,
        sum((each < REFRACTORY_S).sum() for each in intervals_s),
        halves_agreement(recording, found),
        any("too strong" in warning for warning in found.warnings),
        seconds,
    ]


if __name__ == "__main__":
    for name in ("needle-n2001", "needle-algiers"):
        rows = read_manifest(data_folder() / name / "manifest.csv")
        figures = np.array(in_parallel(examine, [(row.file,) for row in rows]), dtype=float)
        worst = [*np.argsort(figures[:, 2])[:4], *np.argsort(figures[:, 5])[:4]]
        lines = [["Mean", *np.nanmean(figures, axis=0)], ["Highest", *np.nanmax(figures, axis=0)]]
        lines += [[rows[place].file.stem, *figures[place]] for place in worst]
        show(f"{name}: {len(rows)} records, and the worst of them", ["Record", *TITLES], lines)
