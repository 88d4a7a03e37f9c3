"""Fitting a trained chain of steps to a new user, from unlabelled windows or from a few labelled ones."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emgstudio.gesture.chain import Step, Steps, probabilities, through
from emgstudio.gesture.classifiers.lda import balancing_weights, shrunk, without_gaps
from emgstudio.gesture.classifiers.prototypes import Prototypes
from emgstudio.gesture.classifiers.temperature_scaling import fit_sharpness, held_out_scores
from emgstudio.gesture.data.training import Training
from emgstudio.gesture.steps import Linear, Rescale, softmax
from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Indices, Samples

optimize = LazyModule("scipy.optimize")

_ROUNDS = 6
_FIRMNESS = 3.0
_UNLABELLED_TRUST = 0.5
_LABELLED_TRUST = 0.8
_WINDOWS_FOR_TRUST = 3
_LEAST_SPREAD = 0.6
_LEAST_LEVEL_SPREAD = 0.35
_PULL_TO_TRAINED = 3.0


@dataclass(frozen=True, eq=False)
class Reference:
    """What a typical user's features look like over all gestures. A new user's are scaled to match."""

    front: int
    """How many of the decoder's steps lead to the features."""
    mean: Samples
    spread: Samples
    head: Steps
    """Trained on several users' matched features. Without it, the decoder's own last steps serve."""

    def parts(self, steps: Steps) -> tuple[Steps, Steps]:
        return steps[: self.front], self.head or steps[self.front :]

    def matching(self, features: Samples, weights: Samples) -> Rescale:
        mean, spread = _moments(features, weights)
        alive = (spread > 1e-6 * self.spread) & (self.spread > 1e-6 * self.spread.max())
        gain = np.where(alive, self.spread / np.where(alive, spread, 1), 1)
        return Rescale(gain, self.mean - gain * mean)


def align_groups(features: Samples, classes: Indices, users: Indices) -> tuple[Samples, Samples, Samples]:
    """Each user's features matched to the typical user's, and that user's mean and spread."""
    members = [users == user for user in np.unique(users)]
    moments = [_moments(features[own], balancing_weights(classes[own])) for own in members]
    known = np.array([spread > 0 for _, spread in moments]) + 1e-9
    mean, spread = (np.average(each, axis=0, weights=known) for each in zip(*moments, strict=True))
    typical, aligned = Reference(0, mean, spread, ()), np.empty(features.shape)
    for own in members:
        aligned[own] = typical.matching(features[own], balancing_weights(classes[own]))(features[own])
    return aligned, mean, spread


def adapted(steps: Steps, reference: Reference, windows: Samples) -> Steps | None:
    """None where the windows vary too little to hold the decoder's gestures, as matching would then tear one apart."""
    front, head = reference.parts(steps)
    features = through(front, windows)
    weights = np.ones(len(features))
    match = reference.matching(features, weights)
    if len(features) < _WINDOWS_FOR_TRUST * through(head, match(features[:1])).shape[1]:
        return None
    for _ in range(_ROUNDS):  # The reference has every gesture equally often, which this signal need not.
        chances = _firm_chances(head, match(features))
        shares = chances.mean(axis=0) + 1e-9
        weights = chances @ (1 / np.maximum(shares, np.median(shares)))
        match = reference.matching(features, weights)
    if not isinstance(last := head[-1], Prototypes):
        # Other decoders' features scale with the electrodes' gain, so their spread says nothing about the gestures.
        return (*front, match, *head) if _level_spread(windows) >= _LEAST_LEVEL_SPREAD else None
    if _relative_spread(match, reference) < _LEAST_SPREAD:
        return None
    return (*front, match, _self_trained(last, match(features)))


def refined(steps: Steps, reference: Reference, training: Training) -> Steps:
    """`training` holds every gesture."""
    front, (*middle, last) = reference.parts(steps)
    features, classes = through(front, training.windows), training.classes
    match = reference.matching(features, balancing_weights(classes))
    inputs, class_count = through([match, *middle], features), int(classes.max()) + 1

    def fit(rows: Indices) -> Linear | Prototypes:
        targets = np.eye(class_count)[classes[rows]]
        if isinstance(last, Prototypes):
            return _blended(last, inputs[rows], targets, _LABELLED_TRUST)
        if isinstance(last, Linear):
            return _pulled(last, inputs[rows], targets * balancing_weights(classes[rows])[:, None])
        raise TypeError(f"a decoder cannot end in {type(last).__name__}")

    def score(train: Indices, test: Indices) -> Samples:
        return fit(train)(inputs[test])[:, np.unique(classes[train])]

    sharpness = fit_sharpness(held_out_scores(score, classes, training.calibration_folds))
    return (*front, match, *middle, fit(np.arange(len(classes))).sharpened(sharpness))


def _moments(features: Samples, weights: Samples) -> tuple[Samples, Samples]:
    known = ~np.isnan(features) * weights[:, None]
    totals, zeroed = np.maximum(known.sum(axis=0), 1e-12), np.nan_to_num(features)
    mean = (known * zeroed).sum(axis=0) / totals
    return mean, np.sqrt((known * (zeroed - mean) ** 2).sum(axis=0) / totals)


def _relative_spread(match: Rescale, reference: Reference) -> float:
    """Against the typical user's, over the half of the features that gestures change most."""
    return float(np.median(1 / match.gain[reference.spread >= np.median(reference.spread)]))


def _level_spread(windows: Samples) -> float:
    """The standard deviation of the log amplitude, on the channel where it is greatest."""
    levels = windows[..., windows.shape[2] // 2 :].std(axis=2).astype(float)
    return float(np.log(levels + 1e-6 * levels.max() + 1e-300).std(axis=0).max())


def _firm_chances(head: Sequence[Step], features: Samples) -> Samples:
    """Calibrated probabilities are so soft on a new user that every gesture's mean would drift towards the others."""
    last = head[-1]
    return softmax(through(head, features) * _FIRMNESS / (last.sharpness if isinstance(last, Prototypes) else 1))


def _self_trained(trained: Prototypes, features: Samples) -> Prototypes:
    """Expectation and maximisation. It would talk itself into certainty, so it keeps its first confidence."""
    current = trained
    for _ in range(_ROUNDS):
        current = _blended(trained, features, _firm_chances([current], features), _UNLABELLED_TRUST)
    logits, wanted = through([current], features), probabilities([trained], features).max(axis=1).mean()
    factors = np.geomspace(0.05, 2, 30).tolist()
    return current.sharpened(min(factors, key=lambda each: abs(softmax(each * logits).max(axis=1).mean() - wanted)))


def _blended(trained: Prototypes, features: Samples, memberships: Samples, trust: float) -> Prototypes:
    """Moves the means and the covariance that share of the way to the user's own."""
    features = without_gaps(features, memberships.argmax(axis=1))
    counts = memberships.sum(axis=0)[:, None]
    means = (memberships.T @ features + 1e-9 * trained.means[0]) / (counts + 1e-9)
    own = (features.T @ features - means.T @ (counts * means)) / len(features)
    return dataclasses.replace(
        trained,
        means=trained.means + trust * np.minimum(counts / _WINDOWS_FOR_TRUST, 1) * (means - trained.means[0]),
        precision=np.linalg.inv((1 - trust) * np.linalg.inv(trained.precision) + trust * shrunk(own, 0.2)),
    )


def _pulled(trained: Linear, inputs: Samples, targets: Samples) -> Linear:
    """Logistic regression that starts from the trained layer and is held near it."""
    scale = Rescale.standardising(inputs)
    design, start = np.hstack([scale(inputs), np.ones((len(inputs), 1))]), trained(inputs)

    def cost(change: Samples) -> tuple[float, Samples]:
        chances = softmax(start + design @ change.reshape(design.shape[1], -1))
        slope = design.T @ (chances * targets.sum(axis=1, keepdims=True) - targets)
        loss = -(targets * np.log(chances + 1e-300)).sum()
        return loss + _PULL_TO_TRAINED * (change @ change) / 2, slope.ravel() + _PULL_TO_TRAINED * change

    found = optimize.minimize(cost, np.zeros(design.shape[1] * start.shape[1]), jac=True, method="L-BFGS-B").x
    *rows, bias = found.reshape(design.shape[1], -1)
    weights = np.array(rows)
    return Linear(trained.weights + scale.gain[:, None] * weights, trained.bias + bias + scale.offset @ weights)
