"""What the wavelet search gains over Daubechies, and its speed beside a plain loop."""

import numpy as np
import pywt
from common import in_parallel, seconds, show
from gesture_sets import error, split, subjects, trained
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

from emgstudio.dsp.wavelets import scaling_filter
from emgstudio.gesture.data.folds import split_by_group
from emgstudio.gesture.wavelet_search.grid import WaveletSearch

TESTED = {"3dc": [(5, 6, 7, 8), (1, 2, 3, 4)], "biopatrec": [(3,), (2,), (1,)]}
"""Every part is tested in turn, as one part alone is too small to show a gain of a point or two."""
SEARCHES = [("wavelet-svm", 6), ("wavelet-svm", 4), ("band-covariance", 4)]


def gain(name, subject, decoder, taps):
    rows = []
    for tested in TESTED[name]:
        train, test = split(name, subject, tested=tested)
        tuned = trained(train, decoder, taps=taps)
        plain = trained(train, decoder, angles=tuned.search_.daubechies)
        errors = [error(each.predict(test.windows), test.labels) for each in (plain, tuned)]
        rows.append([*errors, errors[0] - errors[1], 100 * bool(tuned.search_.chosen)])
    return np.mean(rows, axis=0)


def plain_loop(data, taps):
    folds = split_by_group(data.labels, data.groups)
    for _, angles in WaveletSearch.untried(taps).nodes():
        wavelet = pywt.Wavelet("tuned", filter_bank=pywt.orthogonal_filter_bank(scaling_filter(angles)))
        smooth, marginals = data.windows, []
        while smooth.shape[-1] > 2:
            smooth, detail = pywt.dwt(smooth, wavelet, "periodization")
            marginals.append(np.abs(detail).sum(axis=-1))
        cross_val_score(make_pipeline(StandardScaler(), LinearSVC()), np.hstack(marginals), data.labels, cv=folds)


def in_turn(data, taps):
    return seconds(plain_loop, data, taps), seconds(trained, data, "wavelet-svm", taps=taps)


if __name__ == "__main__":
    for name in TESTED:
        for decoder, taps in SEARCHES:
            rows = np.array(in_parallel(gain, [(name, subject, decoder, taps) for subject in subjects(name)]))
            named = [
                *zip(subjects(name), rows, strict=True),
                ("Mean", rows.mean(axis=0)),
                ("SD", rows.std(axis=0, ddof=1)),
            ]
            titles = ["Subject", "Daubechies", "Searched", "Gain", "Left Daubechies (%)"]
            show(f"{name}, {decoder}, {taps} taps", titles, [[subject, *row] for subject, row in named])
    with threadpool_limits(1):
        train, _ = split("3dc", subjects("3dc")[0])
        trained(train, "wavelet-svm", taps=4)
        pairs = {taps: np.median([in_turn(train, taps) for _ in range(3)], axis=0) for taps in (4, 6)}
    rows = [[taps, plain, ours, plain / ours] for taps, (plain, ours) in pairs.items()]
    show("One 3DC subject", ["Taps", "Plain loop (s)", "Search and training (s)", "Ratio"], rows)
