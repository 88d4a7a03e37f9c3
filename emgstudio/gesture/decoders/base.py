"""What every decoder is: a scikit-learn classifier of windows that ends as a chain of NumPy steps."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted
from threadpoolctl import threadpool_limits

from emgstudio.errors import InputError
from emgstudio.gesture.search import WaveletSearch
from emgstudio.gesture.settings import GestureSettings
from emgstudio.gesture.steps import Step, probabilities
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples


class Decoder(ClassifierMixin, BaseEstimator):
    """`X` is ``(windows, channels, samples)``. A subclass writes `_learn`."""

    classes_: NDArray[Any]
    steps_: tuple[Step, ...]
    search_: WaveletSearch | None = None

    @classmethod
    def from_settings(cls, settings: GestureSettings) -> Self:
        """Each parameter takes the setting of the same name, if there is one."""
        return cls(**{name: getattr(settings, name) for name in cls().get_params() if hasattr(settings, name)})

    def fit(
        self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None, progress: Progress | None = None
    ) -> Self:
        """`groups` holds each window's repetition. Without it nothing can be tuned, as any split would leak."""
        windows = _as_windows(X)
        labels, classes = np.unique(np.asarray(y), return_inverse=True)
        group_of = np.zeros(len(windows)) if groups is None else np.asarray(groups)
        if not len(windows) == len(classes) == len(group_of):
            raise InputError(
                f"There are {len(windows)} windows, {len(classes)} labels and {len(group_of)} groups. "
                "Give a label and a group for each window."
            )
        if len(labels) < 2:
            raise InputError("A decoder tells at least two gestures apart, but one was given. Add another.")
        # The matrices are small, so more threads only take turns, and starve the window.
        with threadpool_limits(1):
            self.steps_ = self._learn(windows, classes, group_of, progress or Progress())
        self.classes_, self.window_shape_ = labels, windows.shape[1:]
        return self

    def predict_proba(self, X: ArrayLike) -> Samples:
        check_is_fitted(self, "steps_")
        windows = _as_windows(X)
        if windows.shape[1:] != self.window_shape_:
            raise InputError(
                f"The windows have {windows.shape[1:]} channels and samples, but this decoder was trained on "
                f"{self.window_shape_}. Cut them as in training."
            )
        return probabilities(self.steps_, windows)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        winners = self.predict_proba(X).argmax(axis=1)
        return self.classes_[winners]

    def rivals(self) -> dict[str, Decoder]:
        """What this fitted decoder is compared with: itself or unfitted decoders, by name."""
        return {}

    def _learn(self, windows: Samples, classes: Indices, groups: NDArray[Any], progress: Progress) -> tuple[Step, ...]:
        raise NotImplementedError


def _as_windows(values: ArrayLike) -> Samples:
    windows = np.asarray(values)
    if windows.ndim != 3 or not windows.size:
        raise InputError(f"The windows have the shape {windows.shape}. Give them as (windows, channels, samples).")
    if not np.isfinite(windows).all():
        raise InputError("Some windows lack samples (NaN). Leave those windows out.")
    return windows if windows.dtype == np.float32 else windows.astype(float, copy=False)
