import numpy as np
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from emgstudio.gesture.classifiers.svm import fit_svm


def test_the_svm_solves_the_problem_of_scikit_learn():
    rng, classes = np.random.default_rng(0), np.arange(150) % 3
    for _ in range(2):
        features = 5 * rng.normal(size=(150, 6)) + 4 * rng.normal(size=(3, 6))[classes]
        reference = make_pipeline(StandardScaler(), LinearSVC(tol=1e-10)).fit(features, classes)
        assert fit_svm(features, classes, 1.0)(features) == pytest.approx(
            reference.decision_function(features), abs=1e-4
        )
