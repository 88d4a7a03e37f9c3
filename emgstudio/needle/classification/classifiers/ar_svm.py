"""Burg AR(3) coefficients of each template, and a one-against-all SVM (Kaur, Arora and Jain)."""

import numpy as np
from sklearn.svm import SVC

from emgstudio.needle.classification.classifiers.base import Classifier
from emgstudio.needle.classification.scorer import Scorer, mean_and_scale
from emgstudio.recording import Indices, Samples


class ArSvm(Classifier):
    """The paper names neither kernel nor penalty. These are a Gaussian kernel and scikit-learn's defaults."""

    features = "ar"

    def __init__(self, penalty: float = 1.0) -> None:
        self.penalty = penalty

    def _fit_scorer(self, rows: Samples, classes: Indices) -> Scorer:
        mean, scale = mean_and_scale(rows)
        points, count = (rows - mean) / scale, classes.max() + 1
        heights, bias, gamma = np.zeros((len(rows), count)), np.zeros(count), 1 / rows.shape[1]
        for column in range(count):
            machine = SVC(C=self.penalty, gamma=gamma, class_weight="balanced").fit(points, classes == column)
            heights[machine.support_, column], bias[column] = machine.dual_coef_[0], machine.intercept_[0]
        used = heights.any(axis=1)
        weights = np.zeros((rows.shape[1], count))
        return Scorer(mean, scale, 0 * mean, weights, bias, points[used], np.array((2 * gamma) ** -0.5), heights[used])
