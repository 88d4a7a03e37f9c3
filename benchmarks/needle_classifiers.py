"""Both classifiers within and between hospitals, and what hum, rate and polarity do to the default's answers.

With --ship, it also writes the built-in classifier.
"""

import dataclasses
import sys

import numpy as np
from common import data_folder, show

import emgstudio
from emgstudio.dsp.resampling import resample
from emgstudio.package_files import RESOURCES
from emgstudio.reports.needle.classifier_words import interval, rate_rows
from emgstudio.simulation.noise import mains_hum
from emgstudio.workflows.records import read_records

CREDIT = (
    "Recordings by Messekher et al. (2023), CC BY 4.0. It was tested on those of Nikolic (2001). Both sets guided its "
    "design, so expect less on other patients."
)
PHYSIONET = {"healthy": "normal", "myopathy": "myopathic", "neuropathy": "neurogenic"}


def with_hum(mains_hz, share):
    def change(recording):
        times_s = np.arange(recording.sample_count) / recording.rate_hz
        hum = mains_hum(times_s, recording.rate_hz, mains_hz, share * np.nanstd(recording.samples))
        return dataclasses.replace(recording, samples=recording.samples + hum)

    return change


def at_rate(rate_hz):
    return lambda recording: dataclasses.replace(
        recording, samples=resample(recording.samples[0], recording.rate_hz, rate_hz), rate_hz=rate_hz
    )


CHANGES = {
    "Inverted": lambda recording: dataclasses.replace(recording, samples=-recording.samples),
    "50 Hz hum, twice the signal": with_hum(50, 2),
    "60 Hz hum, twice the signal": with_hum(60, 2),
    "50 Hz hum, a fifth of it": with_hum(50, 0.2),
    "12 kHz": at_rate(12_000),
    "48 kHz": at_rate(48_000),
}


def figures(validations):
    first, accuracies = validations[0], [100 * each.balanced_accuracy.value for each in validations]
    dealt = f"{np.mean(accuracies):.1f} ({min(accuracies):.0f} to {max(accuracies):.0f})" if validations[1:] else ""
    conclusive = f"{first.conclusive_correct} of {first.conclusive}"
    return [interval(first.balanced_accuracy), dealt, conclusive, first.brier_score, first.calibration_error]


def show_classifier(name, algiers, n2001, physionet):
    model = emgstudio.train_classifier(algiers, name, test=n2001, credit=CREDIT)
    runs = {
        "Within Algiers": [emgstudio.evaluate_classifier(algiers, name, seed=seed).validation for seed in range(10)],
        "Algiers to N2001": [model.validations[1]],
        "Within N2001": [emgstudio.evaluate_classifier(n2001, name).validation],
        "N2001 to Algiers": [emgstudio.train_classifier(n2001, name).test(algiers).validation],
    }
    titles = ["", "Balanced accuracy", "Ten deals", "Conclusive and right", "Brier", "Calibration error"]
    show(name, titles, [[title, *figures(validations)] for title, validations in runs.items()])
    for validation in model.validations:
        show(validation.name, ["Class", "Subjects", "Sensitivity", "Specificity"], rate_rows(validation))
    rows = [
        [each.subject, each.label, max(each.scores.values()), each.inconclusive] for each in model.classify(physionet)
    ]
    show("PhysioNet", ["Record", "Label", "Score", "Inconclusive"], rows)
    return model


def show_controls(model):
    """The other 44 sites of N2001's controls, up to four at a time."""
    listed = {record.name for record in read_records(data_folder() / "needle-n2001" / "manifest.csv")}
    others = [
        each for each in read_records(data_folder() / "needle-controls" / "manifest.csv") if each.name not in listed
    ]
    fours = [
        dataclasses.replace(each, subject=f"{each.subject}.{place % 11 // 4}") for place, each in enumerate(others)
    ]
    rows = [
        [each.subject, each.label, each.scores["normal"], each.inconclusive]
        for each in model.classify(emgstudio.read_cohort(fours))
    ]
    show("Other sites of the controls", ["Sites", "Label", "Normal", "Inconclusive"], rows)


def show_changes(model, title, records):
    def scores(change):
        changed = [dataclasses.replace(each, source=change(emgstudio.read(each.source))) for each in records]
        answers = model.classify(emgstudio.read_cohort(changed))
        return np.array([list(each.scores.values()) for each in answers]), np.array(
            [each.inconclusive for each in answers]
        )

    (before, unsure), rows = scores(lambda recording: recording), []
    for name, change in CHANGES.items():
        after, unsure_after = scores(change)
        moved, other = np.abs(after - before).max(axis=1), after.argmax(axis=1) != before.argmax(axis=1)
        rows.append([name, other.sum(), (other & ~unsure & ~unsure_after).sum(), np.median(moved), moved.max()])
    show(
        f"{title}, {len(before)} subjects",
        ["Change", "Other label", "Both conclusive", "Median shift", "Largest"],
        rows,
    )


if __name__ == "__main__":
    manifests = {name: data_folder() / f"needle-{name.lower()}" / "manifest.csv" for name in ("Algiers", "N2001")}
    algiers, n2001 = (emgstudio.read_cohort(path, name=f"the {name} set") for name, path in manifests.items())
    physionet = emgstudio.read_cohort(
        emgstudio.Record(data_folder() / "needle-physionet" / f"emg_{name}.hea", name, label, "tibialis anterior")
        for name, label in PHYSIONET.items()
    )
    default = show_classifier("physiology", algiers, n2001, physionet)
    if "--ship" in sys.argv:
        emgstudio.save_model(default, RESOURCES / "models" / "algiers.emgmodel", overwrite=True)
        sys.exit()
    show_controls(default)
    show_classifier("ar-svm", algiers, n2001, physionet)
    show_changes(default, "N2001", read_records(manifests["N2001"]))
    some = {subject.name for subject in algiers.subjects[::5]}
    rest = dataclasses.replace(algiers, subjects=tuple(each for each in algiers.subjects if each.name not in some))
    held_out = [record for record in read_records(manifests["Algiers"]) if record.subject in some]
    show_changes(emgstudio.train_classifier(rest), "Algiers, a fifth held out", held_out)
