"""Held-out error of the wavelet SVM and of the variants that its paper compares, in percent."""

import time

import numpy as np
from common import data_folder, show

from emgstudio import GestureSettings, WaveletSvm, read_trials
from emgstudio.gesture.trials import cut_windows, subjects_of

LAST_TRAINING_REPETITION = {"gestures-3dc": 4, "gestures-biopatrec": 2}


def measure(trials, last):
    train = cut_windows([trial for trial in trials if trial.repetition <= last], GestureSettings())
    test = cut_windows([trial for trial in trials if trial.repetition > last], GestureSettings())
    began = time.perf_counter()
    decoder = WaveletSvm().fit(train.windows, train.labels, train.groups)
    search_s, errors = time.perf_counter() - began, []
    for rival in decoder.rivals().values():
        wrong = rival.fit(train.windows, train.labels, train.groups).predict(test.windows) != test.labels
        errors.append(100 * np.mean([wrong[test.labels == label].mean() for label in set(test.labels)]))
    return [*errors, search_s]


if __name__ == "__main__":
    for name, last in LAST_TRAINING_REPETITION.items():
        trials = read_trials(data_folder() / name / "manifest.csv")
        rows = {each: measure([t for t in trials if t.subject == each], last) for each in subjects_of(trials)}
        rows["Mean"] = np.mean(list(rows.values()), axis=0)
        titles = ["Subject", "Daubechies", "Optimal", "Worst", "Spectral bands", "Search (s)"]
        show(name, titles, [[subject, *row] for subject, row in rows.items()])
