"""Refining a decoder on a few labelled trials of a new user."""

import numpy as np

from emgstudio.gesture.adaptation.alignment import TypicalUser, blend_prototypes
from emgstudio.gesture.classifiers.prototypes import Prototypes
from emgstudio.gesture.classifiers.temperature_scaling import fit_inverse_temperature, held_out_scores
from emgstudio.gesture.data.training import TrainingSet
from emgstudio.gesture.steps import Linear, Rescale, Steps, apply_steps
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights
from emgstudio.stats.logistic import fit_logistic

_LABELLED_TRUST = 0.8
_PULL_TO_TRAINED = 3.0


def refined(steps: Steps, reference: TypicalUser, training: TrainingSet) -> Steps:
    """`training` holds every gesture."""
    front, (*middle, last) = reference.parts(steps)
    features, classes = apply_steps(front, training.windows), training.classes
    match = reference.matching(features, balancing_weights(classes))
    inputs, class_count = apply_steps([match, *middle], features), int(classes.max()) + 1

    def fit(rows: Indices) -> Linear | Prototypes:
        targets = np.eye(class_count)[classes[rows]]
        if isinstance(last, Prototypes):
            return blend_prototypes(last, inputs[rows], targets, _LABELLED_TRUST)
        if isinstance(last, Linear):
            return _pulled(last, inputs[rows], targets * balancing_weights(classes[rows])[:, None])
        raise TypeError(f"a decoder cannot end in {type(last).__name__}")

    def score(train: Indices, test: Indices) -> Samples:
        return fit(train)(inputs[test])[:, np.unique(classes[train])]

    inverse_temperature = fit_inverse_temperature(held_out_scores(score, classes, training.calibration_folds))
    return (*front, match, *middle, fit(np.arange(len(classes))).temperature_scaled(inverse_temperature))


def _pulled(trained: Linear, inputs: Samples, targets: Samples) -> Linear:
    """Logistic regression that starts from the trained layer and is held near it."""
    scale = Rescale.standardising(inputs)
    design = np.hstack([scale(inputs), np.ones((len(inputs), 1))])
    change = fit_logistic(design, targets, np.full(design.shape[1], _PULL_TO_TRAINED), offsets=trained(inputs))
    weights, bias = change[:-1], change[-1]
    return Linear(trained.weights + scale.gain[:, None] * weights, trained.bias + bias + scale.offset @ weights)
