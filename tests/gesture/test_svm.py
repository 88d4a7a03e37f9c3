import numpy as np
import pytest
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from emgstudio import GestureSettings, Progress, WaveletSvm, trials_from_spans
from emgstudio.gesture.svm import LinearSvm
from emgstudio.gesture.trials import cut_windows


def test_the_svm_solves_the_problem_of_scikit_learn_from_any_start():
    rng, classes, svm = np.random.default_rng(0), np.arange(150) % 3, LinearSvm(1.0)
    for _ in range(2):
        features = 5 * rng.normal(size=(150, 6)) + 4 * rng.normal(size=(3, 6))[classes]
        reference = make_pipeline(StandardScaler(), LinearSVC(tol=1e-10)).fit(features, classes)
        assert svm.fit(features, classes)(features) == pytest.approx(reference.decision_function(features), abs=1e-4)


@pytest.mark.parametrize(("taps", "shape"), [(4, (24,)), (6, (12, 12))])
def test_the_search_fills_its_grid_step_by_step_and_keeps_the_best(session, taps, shape):
    data, reports = cut_windows(trials_from_spans(session), GestureSettings()), []
    decoder = clone(WaveletSvm(taps=taps)).fit(data.windows, data.labels, data.groups, Progress(reports.append))
    search = decoder.search_
    assert search.errors.shape == shape
    assert [np.isfinite(report.preview.errors).sum() for report in reports] == list(range(1, search.errors.size + 1))
    assert search.error_at(decoder.angles_) == search.errors.min() <= search.error_at(search.daubechies)
    assert search.error_at(search.worst) == search.errors.max()


def test_without_groups_nothing_is_tuned(session):
    data = cut_windows(trials_from_spans(session), GestureSettings())
    decoder = WaveletSvm().fit(data.windows, data.labels)
    assert (decoder.search_, decoder.angles_) == (None, (np.pi / 3,))
