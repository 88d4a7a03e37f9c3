"""Wavelet marginals and a linear SVM, with the wavelet tuned to the subject (Lucas et al. 2008)."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgstudio.dsp.wavelets import Angles, scaling_filter
from emgstudio.gesture.decoders.base import Decoder
from emgstudio.gesture.folds import Fold, split_by_group
from emgstudio.gesture.search import WaveletSearch
from emgstudio.gesture.steps import Detrend, Linear, SpectralBands, Step, WaveletMarginals
from emgstudio.gesture.svm import LinearSvm, fit_sharpness
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples

PENALTY = 1.0


class WaveletSvm(Decoder):
    """With `angles`, the wavelet is fixed. Otherwise a grid search finds it, or with too few groups it is Daubechies.

    After fitting, `angles_` is the wavelet and `search_` the search, if there was one.
    """

    def __init__(self, *, taps: int = 4, angles: Angles | None = None, penalty: float = PENALTY) -> None:
        self.taps = taps
        self.angles = angles
        self.penalty = penalty

    def _learn(self, windows: Samples, classes: Indices, groups: NDArray[Any], progress: Progress) -> tuple[Step, ...]:
        detrended = Detrend()(windows)
        trainer = _Trainer(classes, split_by_group(classes, groups), self.penalty)
        grid = WaveletSearch.untried(self.taps)
        self.search_ = _search(grid, detrended, trainer, progress) if self.angles is None and trainer.folds else None
        self.angles_ = self.search_.best if self.search_ else tuple(self.angles or grid.daubechies)
        marginals = WaveletMarginals(scaling_filter(self.angles_))
        return Detrend(), marginals, trainer.classifier(marginals(detrended))

    def rivals(self) -> dict[str, Decoder]:
        """The paper's Table 1."""
        daubechies = WaveletSearch.untried(self.taps).daubechies
        return {
            "daubechies": WaveletSvm(angles=daubechies, penalty=self.penalty),
            "optimal": self,
            "worst": WaveletSvm(angles=self.search_.worst if self.search_ else daubechies, penalty=self.penalty),
            "spectrum": SpectrumSvm(penalty=self.penalty),
        }


class SpectrumSvm(Decoder):
    """The paper's control: uniform spectral bands in place of wavelet levels."""

    def __init__(self, *, penalty: float = PENALTY) -> None:
        self.penalty = penalty

    def _learn(self, windows: Samples, classes: Indices, groups: NDArray[Any], progress: Progress) -> tuple[Step, ...]:
        trainer = _Trainer(classes, split_by_group(classes, groups), self.penalty)
        return Detrend(), SpectralBands(), trainer.classifier(SpectralBands()(Detrend()(windows)))


class _Trainer:
    """Fits SVMs to one set of labels and inner folds, for one set of features after another."""

    def __init__(self, classes: Indices, folds: list[Fold], penalty: float) -> None:
        self.folds = folds
        self._classes = classes
        self._penalty = penalty
        self._svms = [LinearSvm(penalty) for _ in folds]

    def error(self, features: Samples) -> float:
        """The mean over folds of the mean per-class error."""
        errors = []
        for scores, columns in self._held_out_scores(features):
            wrong = scores.argmax(axis=1) != columns
            errors.append(np.mean([wrong[columns == column].mean() for column in np.unique(columns)]))
        return float(np.mean(errors))

    def classifier(self, features: Samples) -> Linear:
        svm = LinearSvm(self._penalty).fit(features, self._classes)
        sharpness = fit_sharpness(self._held_out_scores(features) or [(svm(features), self._classes)])
        return Linear(sharpness * svm.weights, sharpness * svm.bias)

    def _held_out_scores(self, features: Samples) -> list[tuple[Samples, Indices]]:
        """Per fold: the test windows' scores, and the column of each window's true class."""
        scored = []
        for svm, (train, test) in zip(self._svms, self.folds, strict=True):
            scores = svm.fit(features[train], self._classes[train])(features[test])
            scored.append((scores, np.searchsorted(np.unique(self._classes[train]), self._classes[test])))
        return scored


def _search(search: WaveletSearch, windows: Samples, trainer: _Trainer, progress: Progress) -> WaveletSearch:
    nodes = search.nodes()
    for done, (index, angles) in enumerate(nodes, 1):
        errors = search.errors.copy()  # The last preview may still be on its way to another thread.
        errors[index] = trainer.error(WaveletMarginals(scaling_filter(angles))(windows))
        search = dataclasses.replace(search, errors=errors)
        progress.report(done / len(nodes), "Searching wavelets", search)
    return search
