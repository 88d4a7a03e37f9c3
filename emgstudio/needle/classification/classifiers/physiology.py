"""The default: a linear rule on what effort leaves alone, refined wherever the training set has like subjects.

Labs record at different efforts, which moves amplitude, fullness and firing rate more than disease does. So those act
only through bumps around the training subjects. Far from them the bumps vanish, and the linear rule stands alone.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax
from sklearn.cluster import KMeans

from emgstudio.needle.classification.classifiers.base import Classifier
from emgstudio.needle.classification.features.traits import TRAITS, UNIT_TRAITS
from emgstudio.needle.classification.scorer import Scorer, mean_and_scale, rbf_kernel, standardise
from emgstudio.recording import Indices, Samples

_PORTABLE = np.array([trait.portable for trait in TRAITS.values()])
_OF_UNITS = np.array([name in UNIT_TRAITS for name in TRAITS], dtype=float)


class Physiology(Classifier):
    features = "traits"

    def __init__(self, ridge: float = 6.0, reach: float = 0.75, height: float = 2.0, most_centres: int = 48) -> None:
        """`reach` is a bump's width in standard deviations of each trait, and `height` its usual size in logits."""
        self.ridge, self.reach, self.height, self.most_centres = ridge, reach, height, most_centres

    def _fit_scorer(self, rows: Samples, classes: Indices) -> Scorer:
        mean, scale = mean_and_scale(rows[:, :-1])
        # What a unit's measures mean is learnt from all of them, as the doubtful ones are noisy but not biased.
        design = np.column_stack([standardise(rows, mean, scale, 0 * _OF_UNITS)[:, _PORTABLE], np.ones(len(rows))])
        linear = _logistic(design, classes, np.append(np.full(_PORTABLE.sum(), self.ridge), 1e-3), 0.0)
        weights, bias = np.zeros((len(TRAITS), linear.shape[1])), linear[-1]
        weights[_PORTABLE] = linear[:-1]

        points = standardise(rows, mean, scale, _OF_UNITS)
        centres, width = np.unique(points, axis=0), self.reach * np.sum(1 - _OF_UNITS * (1 - rows[:, -1].mean())) ** 0.5
        if len(centres) > self.most_centres:
            centres = KMeans(self.most_centres, n_init=1, random_state=0).fit(points).cluster_centers_
        sizes, directions = np.linalg.eigh(rbf_kernel(centres, centres, width))
        whitening = self.height * directions[:, sizes > 1e-3] / np.sqrt(sizes[sizes > 1e-3])
        local = _logistic(
            rbf_kernel(points, centres, width) @ whitening,
            classes,
            np.ones(whitening.shape[1]),
            points @ weights + bias,
        )
        return Scorer(mean, scale, _OF_UNITS, weights, bias, centres, np.array(width), whitening @ local)


def _logistic(design: Samples, classes: Indices, ridges: Samples, offsets: Samples | float) -> Samples:
    """Multinomial regression with each class weighing the same. scikit-learn's takes no offsets."""
    counts = np.bincount(classes)
    truth, shares = np.eye(len(counts))[classes], (counts.mean() / counts)[classes, None]

    def cost(flat: Samples) -> tuple[float, Samples]:
        weights = flat.reshape(len(ridges), -1)
        logs, pull = log_softmax(design @ weights + offsets, axis=1), ridges[:, None] * weights
        slope = design.T @ (shares * (np.exp(logs) - truth)) + pull
        return float((pull * weights).sum() / 2 - (shares * truth * logs).sum()), slope.ravel()

    return minimize(cost, np.zeros(len(ridges) * len(counts)), jac=True, method="L-BFGS-B").x.reshape(len(ridges), -1)
