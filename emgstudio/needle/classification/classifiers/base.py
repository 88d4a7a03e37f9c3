"""What the classifiers share."""

from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin

from emgstudio.needle.classification.scorer import Scorer
from emgstudio.recording import Indices, Samples


class Classifier(ClassifierMixin, BaseEstimator):
    features: ClassVar[str]
    """Which rows of a subject it takes: see `Subject.rows`."""

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self.classes_, classes = np.unique(y, return_inverse=True)
        self.scorer_ = self._fit_scorer(np.asarray(X, dtype=float), classes)
        return self

    def decision_function(self, X: ArrayLike) -> Samples:
        return self.scorer_.logits(np.asarray(X, dtype=float))

    def predict(self, X: ArrayLike) -> NDArray[np.generic]:
        return self.classes_[self.decision_function(X).argmax(axis=1)]

    def _fit_scorer(self, rows: Samples, classes: Indices) -> Scorer:
        raise NotImplementedError
