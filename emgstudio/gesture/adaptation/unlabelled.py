"""Adapting a decoder to a new user's unlabelled signal, by feature alignment and self-training."""

from collections.abc import Sequence

import numpy as np

from emgstudio.gesture.adaptation.alignment import WINDOWS_FOR_TRUST, TypicalUser, blend_prototypes
from emgstudio.gesture.classifiers.prototypes import Prototypes
from emgstudio.gesture.steps import Rescale, Step, Steps, apply_steps, class_probabilities
from emgstudio.recording import Samples
from emgstudio.stats.calibration import softmax

_ROUNDS = 6
_FIRMNESS = 3.0
_UNLABELLED_TRUST = 0.5
_LEAST_SPREAD = 0.6
_LEAST_LEVEL_SPREAD = 0.35


def adapted(steps: Steps, reference: TypicalUser, windows: Samples) -> Steps | None:
    """None where the windows vary too little to hold the decoder's gestures, as matching would then tear one apart."""
    front, head = reference.parts(steps)
    features = apply_steps(front, windows)
    weights = np.ones(len(features))
    match = reference.matching(features, weights)
    if len(features) < WINDOWS_FOR_TRUST * apply_steps(head, match(features[:1])).shape[1]:
        return None
    for _ in range(_ROUNDS):  # The reference has every gesture equally often, which this signal need not.
        probabilities = _pseudo_labels(head, match(features))
        shares = probabilities.mean(axis=0) + 1e-9
        weights = probabilities @ (1 / np.maximum(shares, np.median(shares)))
        match = reference.matching(features, weights)
    if not isinstance(last := head[-1], Prototypes):
        # Other decoders' features scale with the electrodes' gain, so their spread says nothing about the gestures.
        return (*front, match, *head) if _level_spread(windows) >= _LEAST_LEVEL_SPREAD else None
    if _relative_spread(match, reference) < _LEAST_SPREAD:
        return None
    return (*front, match, _self_trained(last, match(features)))


def _relative_spread(match: Rescale, reference: TypicalUser) -> float:
    """Against the typical user's, over the half of the features that gestures change most."""
    return float(np.median(1 / match.gain[reference.spread >= np.median(reference.spread)]))


def _level_spread(windows: Samples) -> float:
    """The standard deviation of the log amplitude, on the channel where it is greatest."""
    levels = windows[..., windows.shape[2] // 2 :].std(axis=2).astype(float)
    return float(np.log(levels + 1e-6 * levels.max() + 1e-300).std(axis=0).max())


def _pseudo_labels(head: Sequence[Step], features: Samples) -> Samples:
    """Calibrated probabilities are so soft on a new user that every gesture's mean would drift towards the others."""
    last = head[-1]
    inverse_temperature = last.inverse_temperature if isinstance(last, Prototypes) else 1
    return softmax(apply_steps(head, features) * _FIRMNESS / inverse_temperature)


def _self_trained(trained: Prototypes, features: Samples) -> Prototypes:
    """Self-training by expectation maximisation. It would talk itself into certainty, so it keeps its confidence."""
    current = trained
    for _ in range(_ROUNDS):
        current = blend_prototypes(trained, features, _pseudo_labels([current], features), _UNLABELLED_TRUST)
    logits, wanted = apply_steps([current], features), class_probabilities([trained], features).max(axis=1).mean()
    factors = np.geomspace(0.05, 2, 30).tolist()
    factor = min(factors, key=lambda each: abs(softmax(each * logits).max(axis=1).mean() - wanted))
    return current.temperature_scaled(factor)
