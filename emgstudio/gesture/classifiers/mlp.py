"""A small multilayer perceptron, trained by scikit-learn and kept as plain steps."""

import warnings
from dataclasses import dataclass

from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from emgstudio.gesture.classifiers.temperature_scaling import fit_inverse_temperature, held_out_scores
from emgstudio.gesture.data.training import TrainingSet
from emgstudio.gesture.steps import Linear, Rescale, Sigmoid, Step, Steps, Tanh, apply_steps
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights

_ITERATIONS = 200


@dataclass(frozen=True)
class Mlp:
    hidden: tuple[int, ...]
    activation: type[Tanh] | type[Sigmoid]
    penalty: float
    seed: int

    def calibrated(self, features: Samples, training: TrainingSet, progress: Progress) -> Steps:
        def score(train: Indices, test: Indices) -> Samples:
            progress.report(0.5, "Training the network")
            inner, last = self._fit(features[train], training.classes[train])
            return apply_steps([*inner, last], features[test])

        inverse_temperature = fit_inverse_temperature(
            held_out_scores(score, training.classes, training.calibration_folds)
        )
        progress.report(0.8, "Training the network")
        inner, last = self._fit(features, training.classes)
        return (*inner, last.temperature_scaled(inverse_temperature))

    def _fit(self, features: Samples, classes: Indices) -> tuple[list[Step], Linear]:
        scale = Rescale.standardising(features)
        activation = "tanh" if self.activation is Tanh else "logistic"
        network = MLPClassifier(
            self.hidden, activation, solver="lbfgs", alpha=self.penalty, max_iter=_ITERATIONS, random_state=self.seed
        )
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # Stopping early is intended.
            network.fit(scale(features), classes, sample_weight=balancing_weights(classes))
        *layers, last = map(Linear, network.coefs_, network.intercepts_)
        if len(last.bias) == 1:  # For two classes, scikit-learn has one logit.
            last = Linear(last.weights * [-0.5, 0.5], last.bias * [-0.5, 0.5])
        return [scale, *(step for layer in layers for step in (layer, self.activation()))], last
