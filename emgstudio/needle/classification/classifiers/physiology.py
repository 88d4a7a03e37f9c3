"""The default: logistic regression on what effort leaves alone, refined wherever the training set has like subjects.

Labs record at different efforts, which moves amplitude, fullness and firing rate more than disease does. So those act
only through radial basis functions around the training subjects, which is kernel logistic regression by the Nyström
method. Far from them those functions vanish, and the linear rule stands alone.
"""

import numpy as np
from sklearn.cluster import KMeans

from emgstudio.needle.classification.classifiers.base import Classifier
from emgstudio.needle.classification.features.traits import TRAITS, UNIT_TRAITS
from emgstudio.needle.classification.scorer import Scorer, mean_and_scale, rbf_kernel, standardise
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights
from emgstudio.stats.logistic import fit_logistic

_PORTABLE = np.array([trait.portable for trait in TRAITS.values()])
_OF_UNITS = np.array([name in UNIT_TRAITS for name in TRAITS], dtype=float)


class Physiology(Classifier):
    features = "traits"

    def __init__(self, ridge: float = 6.0, reach: float = 0.75, height: float = 2.0, most_centres: int = 48) -> None:
        """`reach` is the kernel's width in standard deviations of each trait, and `height` its usual size in logits."""
        self.ridge, self.reach, self.height, self.most_centres = ridge, reach, height, most_centres

    def _fit_scorer(self, rows: Samples, classes: Indices) -> Scorer:
        mean, scale = mean_and_scale(rows[:, :-1])
        targets = np.eye(classes.max() + 1)[classes] * balancing_weights(classes)[:, None]
        # What a unit's measures mean is learnt from all of them, as the doubtful ones are noisy but not biased.
        portable = standardise(rows, mean, scale, np.zeros(len(TRAITS)))[:, _PORTABLE]
        ridges = np.append(np.full(_PORTABLE.sum(), self.ridge), 1e-3)
        linear = fit_logistic(np.column_stack([portable, np.ones(len(rows))]), targets, ridges)
        weights, bias = np.zeros((len(TRAITS), linear.shape[1])), linear[-1]
        weights[_PORTABLE] = linear[:-1]

        points = standardise(rows, mean, scale, _OF_UNITS)
        trusted_traits = np.sum(1 - _OF_UNITS * (1 - rows[:, -1].mean()))
        centres, width = np.unique(points, axis=0), self.reach * trusted_traits**0.5
        if len(centres) > self.most_centres:
            centres = KMeans(self.most_centres, n_init=1, random_state=0).fit(points).cluster_centers_
        sizes, directions = np.linalg.eigh(rbf_kernel(centres, centres, width))
        whitening = self.height * directions[:, sizes > 1e-3] / np.sqrt(sizes[sizes > 1e-3])
        nystroem = rbf_kernel(points, centres, width) @ whitening
        local = fit_logistic(nystroem, targets, np.ones(nystroem.shape[1]), offsets=points @ weights + bias)
        return Scorer(mean, scale, _OF_UNITS, weights, bias, centres, np.array(width), whitening @ local)
