"""The search for a wavelet: a smooth criterion, a wavelet per channel, and a test that the gain is more than luck."""

import dataclasses
from collections.abc import Callable, Hashable

import numpy as np

from emgstudio.dsp.wavelets import Angles
from emgstudio.gesture.classifiers.lda import fit_lda, impute_class_means
from emgstudio.gesture.classifiers.temperature_scaling import Scored, fit_inverse_temperature, held_out_scores
from emgstudio.gesture.data.training import TrainingSet
from emgstudio.gesture.steps import usable_spread
from emgstudio.gesture.wavelet_search.grid import WaveletSearch, smoothed
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples
from emgstudio.stats.calibration import softmax
from emgstudio.stats.classes import balancing_weights, class_means

_SHRINKAGE = 0.03
_LEAST_GAIN = 0.005
_LEAST_SHARE_GAINED = 0.05
_STANDARD_ERRORS = 1.0


def search_wavelets(
    grid: WaveletSearch,
    features_of: Callable[[Angles], Samples],
    training: TrainingSet,
    progress: Progress,
    signature: Callable[[Angles], Hashable] = lambda angles: angles,
) -> WaveletSearch:
    """Features of the shape ``(windows, channels, k)`` may get a wavelet per channel. Flat ones must share a scale.

    Wavelets with the same `signature` give the same features, and are tried once.
    """
    plain = features_of(grid.daubechies)
    soft_error, nodes, search = _SoftError(training, plain), grid.nodes(), grid
    errors_by_signature: dict[Hashable, float] = {}
    tried = np.empty((len(nodes), *plain.shape), dtype=np.float32) if plain.ndim == 3 else None
    for place, (index, angles) in enumerate(nodes):
        if tried is not None or signature(angles) not in errors_by_signature:
            features = features_of(angles)
            errors_by_signature[signature(angles)] = float(soft_error.trial_errors(features).mean())
            if tried is not None:
                tried[place] = features
        errors = search.errors.copy()  # The last preview may still be on its way to another thread.
        errors[index] = errors_by_signature[signature(angles)]
        search = dataclasses.replace(search, errors=errors)
        progress.report((place + 1) / len(nodes), "Searching wavelets", search)
    candidates: dict[tuple[Angles, ...], Samples] = {(search.best,): soft_error.trial_errors(features_of(search.best))}
    if tried is not None and tried.shape[2] > 1:
        start = [angles for _, angles in nodes].index(search.best)
        places = _per_channel(tried, training.classes, start, search.errors.shape, progress)
        own = np.stack([tried[place, :, channel] for channel, place in enumerate(places)], axis=1)
        candidates[tuple(nodes[place][1] for place in places)] = soft_error.trial_errors(own)
    return _decide(search, soft_error.trial_errors(plain), candidates)


class _SoftError:
    """The held-out soft error of LDA: the probability that it withholds from the true gesture.

    Unlike a count of errors, it changes a little with every window, so a few repetitions give a smooth curve.
    """

    def __init__(self, training: TrainingSet, plain: Samples) -> None:
        self._classes, self._folds = training.classes, training.folds
        tested = np.concatenate([test for _, test in self._folds])
        self._trials = training.classes[tested] * (training.groups.max() + 1) + training.groups[tested]
        self._inverse_temperature = fit_inverse_temperature(self._scored(plain))

    def trial_errors(self, features: Samples) -> Samples:
        scored = [(softmax(self._inverse_temperature * scores), columns) for scores, columns in self._scored(features)]
        truths = [probabilities[np.arange(len(columns)), columns] for probabilities, columns in scored]
        return class_means(1 - np.concatenate(truths)[:, None], self._trials)[:, 0]

    def _scored(self, features: Samples) -> list[Scored]:
        flat = impute_class_means(features.reshape(len(features), -1), np.zeros(len(features), dtype=int))
        if features.ndim == 3:
            flat = flat / usable_spread(flat - class_means(flat, self._classes)[self._classes])

        def score(train: Indices, test: Indices) -> Samples:
            return fit_lda(flat[train], self._classes[train], _SHRINKAGE)(flat[test])

        return held_out_scores(score, self._classes, self._folds)


def _per_channel(tried: Samples, classes: Indices, start: int, shape: tuple[int, ...], progress: Progress) -> list[int]:
    """Each channel in turn takes the wavelet that, with the other channels, leaves the gestures overlapping least.

    The overlap is Bhattacharyya's. It does not use the folds, which stay fit to judge the outcome.
    """
    _, count, channels, width = tried.shape
    members = (
        np.where(np.unique(classes)[:, None] == classes, balancing_weights(classes), 0) * (classes.max() + 1) / count
    )
    first, second = np.triu_indices(len(members), 1)

    def described(features: Samples) -> tuple[Samples, Samples]:
        """Residuals and the gaps between class means, both in units of the residuals' spread."""
        means = members @ features
        residuals = features - means[..., classes, :]
        spread = residuals.std(axis=-2, keepdims=True) + 1e-6 * float(tried[start].std()) + 1e-100
        return residuals / spread / np.sqrt(count), (means[..., first, :] - means[..., second, :]) / spread

    places = [start] * channels
    for channel in range(channels):
        progress.report(1, "Searching wavelets per channel")
        others = np.hstack([tried[place, :, other] for other, place in enumerate(places) if other != channel])
        (known, known_gaps), (residuals, gaps) = described(others), described(tried[:, :, channel])
        precision = np.linalg.inv(known.T @ known + _SHRINKAGE * np.eye(known.shape[1]))
        shared = known.T @ residuals
        slopes = precision @ shared
        left = residuals.swapaxes(1, 2) @ residuals + _SHRINKAGE * np.eye(width) - shared.swapaxes(1, 2) @ slopes
        gaps = gaps - known_gaps @ slopes
        distances = (known_gaps @ precision * known_gaps).sum(axis=1) + (gaps @ np.linalg.inv(left) * gaps).sum(axis=2)
        log_overlaps = np.logaddexp.reduce(-distances / 8, axis=1)
        places[channel] = int(smoothed(log_overlaps.reshape(shape)).argmin())
    return places


def _decide(search: WaveletSearch, plain: Samples, candidates: dict[tuple[Angles, ...], Samples]) -> WaveletSearch:
    chosen = min(candidates, key=lambda wavelets: candidates[wavelets].mean())
    gains = plain - candidates[chosen]
    luck = _STANDARD_ERRORS * float(gains.std()) / np.sqrt(max(len(gains) - 1, 1))
    needed = max(_LEAST_GAIN, _LEAST_SHARE_GAINED * float(plain.mean()), luck)
    gain = float(gains.mean())
    return dataclasses.replace(search, chosen=chosen if gain > needed else (), gain=gain, gain_needed=float(needed))
