"""Whether a healthy muscle reads healthy: counted units, steady markers, and limits from other controls.

With --ship, it only writes the built-in limits.
"""

import dataclasses
import itertools
import sys

import numpy as np
from common import data_folder, in_parallel, show
from sklearn.metrics import roc_auc_score

import emgstudio
from emgstudio.files.tables.limits import BUILT_IN
from emgstudio.files.tables.manifest import read_manifest

SOURCE = "Nikolic (2001), ages 23 to 37"
LABELS = ("normal", "myopathic", "neurogenic")
MOVED_MS = 1.5


def durations_ms(recording, units, start_s=0.0):
    """Of each unit, as a decomposition of this recording alone finds it. NaN where that does not."""
    found = emgstudio.analyse_needle(recording)
    shifted = {unit.id: unit.firings_s - start_s for unit in units}
    inside = {name: train_s[(train_s >= 0) & (train_s < recording.duration_s)] for name, train_s in shifted.items()}
    wanted = {name: train_s for name, train_s in inside.items() if len(train_s) >= 5}
    matches = emgstudio.score_units(found.firings_s, wanted).matches if wanted else ()
    partners = {each.true_id: found.unit(each.found_id) for each in matches if each.agreement > 0.5}
    return [partners[unit.id].measures["duration_ms"] if unit.id in partners else np.nan for unit in units]


def examine(path, with_steadiness):
    site = emgstudio.analyse_site(path, "Biceps")
    counted = [unit for unit in site.findings.units if unit.counted]
    study = emgstudio.Study((site,)).update(1, findings=emgstudio.open_site(site).accept(unit.id for unit in counted))
    if not (with_steadiness and counted):
        return study.site(1), np.empty((0, 2))
    recording, whole = emgstudio.read(path), np.array([unit.measures["duration_ms"] for unit in counted])
    samples, middle = recording.samples, recording.sample_count // 2
    gains = [durations_ms(dataclasses.replace(recording, samples=gain * samples), counted) for gain in (0.85, 1.15)]
    first, second = (
        durations_ms(dataclasses.replace(recording, samples=part), counted, start / recording.rate_hz)
        for start, part in ((0, samples[:, :middle]), (middle, samples[:, middle:]))
    )
    return study.site(1), np.column_stack([np.abs(gains - whole).max(axis=0), np.abs(np.subtract(first, second))])


def flags(sites, limits):
    comparisons = emgstudio.compare_with_limits(emgstudio.Study(tuple(sites)).muscles[0], limits)
    return [f"{each.limit.measure} {each.position}" for each in comparisons if each.position not in ("within", None)]


def show_subjects(sites, labels, controls):
    rows, false_alarms = [], []
    for subject, own in sites.items():
        limits = emgstudio.build_limits({name: study for name, study in controls.items() if name != subject})
        muscle = emgstudio.Study(tuple(own)).muscles[0]
        means = [muscle.means[name] for name in ("amplitude_uv", "duration_ms", "thickness_ms", "polyphasic")]
        patterns = [compare(muscle, limits).position or "–" for compare in PATTERNS]
        rows.append([subject, labels[subject], len(own), len(muscle.accepted), *means, *patterns])
        rows[-1].append(", ".join(flags(own, limits)))
        if subject in controls:
            false_alarms += [bool(flags(some, limits)) for some in itertools.combinations(own, 4)]
    titles = ["Subject", "Label", "Sites", "Counted", "µV", "ms", "Thickness", "Polyphasic", "Recruitment", "Cloud"]
    show("Counted units, against limits from the other controls", [*titles, "Flagged"], rows)
    print(f"Any four sites of a control are flagged in {100 * np.mean(false_alarms):.1f} % of choices.")


def aucs(groups):
    """Of the mean duration, for each disease against the controls."""
    studies = [(label, emgstudio.Study(tuple(sites)).muscles[0]) for label, sites in groups]
    normal, myopathic, neurogenic = (
        [muscle.means["duration_ms"] for label, muscle in studies if label == wanted and muscle.accepted]
        for wanted in LABELS
    )
    pairs = (myopathic, normal), (normal, neurogenic)
    return [float(roc_auc_score([0] * len(low) + [1] * len(high), low + high)) for low, high in pairs]


PATTERNS = (emgstudio.compare_recruitment, emgstudio.compare_with_cloud)

if __name__ == "__main__":
    shipping = "--ship" in sys.argv
    names = ["needle-controls"] if shipping else ["needle-n2001", "needle-controls"]
    listed = {row.file.stem: row for name in names for row in read_manifest(data_folder() / name / "manifest.csv")}
    rows = list(listed.values())
    results = in_parallel(examine, [(row.file, not shipping) for row in rows])
    sites, labels = {}, {row.subject: row.label for row in rows}
    for row, (site, _) in zip(rows, results, strict=True):
        sites.setdefault(row.subject, []).append(site)
    controls = {name: emgstudio.Study(tuple(own)) for name, own in sites.items() if labels[name] == "normal"}
    if shipping:
        emgstudio.save_limits(emgstudio.build_limits(controls, SOURCE), BUILT_IN, overwrite=True)
        sys.exit()
    show_subjects(sites, labels, controls)
    by_subject = [(labels[name], own) for name, own in sites.items()]
    by_site = [(label, [site]) for label, own in by_subject for site in own]
    lines = [["Subjects", *aucs(by_subject)], ["Single sites", *aucs(by_site)]]
    show("AUC of the mean duration", ["Of", "Myopathy", "ALS"], lines)
    moves_ms = [each[~np.isnan(each)] for each in np.vstack([moves for _, moves in results]).T]
    lines = [
        [title, len(each), 100 * np.mean(each > MOVED_MS), 100 * np.mean(each > 3), np.median(each)]
        for title, each in zip(("Gain of ±15 %", "Halves"), moves_ms, strict=True)
    ]
    show("Counted units whose duration moves", ["Change", "Units", "Over 1.5 ms (%)", "Over 3 ms (%)", "Median"], lines)
