"""The default: Gaussian naive Bayes whose class means keep the textbook's order.

Each measure adds its own evidence, so a thicker MUAP can only speak for a neurogenic change and against a myopathy. A
class starts from the textbook's shift, and its training subjects move that shift's size, never its direction. So it
needs few subjects, and carries over to another hospital.
"""

import numpy as np
from numpy.typing import NDArray

from emgstudio.needle.classification.classes import kind_of, reference_class
from emgstudio.needle.classification.classifiers.base import Classifier
from emgstudio.needle.classification.features.traits import TRAITS
from emgstudio.needle.classification.scorer import Scorer
from emgstudio.recording import Indices, Samples

_OF_UNITS = np.array([trait.of_units for trait in TRAITS.values()], dtype=float)
_USUAL_SPREADS = np.array([trait.spread for trait in TRAITS.values()])
_SHIFTS = {
    "normal": np.zeros(len(TRAITS)),
    "myopathic": np.array([trait.myopathic for trait in TRAITS.values()]),
    "neurogenic": np.array([trait.neurogenic for trait in TRAITS.values()]),
}


class Physiology(Classifier):
    features = "traits"

    def __init__(self, shift_subjects: float = 3.0, spread_subjects: float = 10.0) -> None:
        """The textbook's shifts, and the usual spreads, count as much as so many subjects."""
        self.shift_subjects, self.spread_subjects = shift_subjects, spread_subjects

    def _fit_scorer(self, rows: Samples, classes: Indices) -> Scorer:
        logs = np.nan_to_num(rows[:, :-1])
        trust = np.isfinite(rows[:, :-1]) * (1 - _OF_UNITS * (1 - rows[:, -1:]))
        labels = [str(label) for label in self.classes_]
        reference = reference_class(labels)
        expected, known = _expected_shifts(labels, reference)

        members = np.eye(len(labels))[classes].T
        counts, sums = members @ trust, members @ (trust * logs)
        pulls = self.shift_subjects / (counts + self.shift_subjects)
        level = (pulls * (sums - counts * expected)).sum(axis=0) / np.maximum((pulls * counts).sum(axis=0), 1e-9)
        means = (sums + self.shift_subjects * (level + expected)) / (counts + self.shift_subjects)
        shifts = means - means[reference]
        shifts[known[:, None] & (shifts * expected <= 0)] = 0
        shifts[:, ~trust.any(axis=0)] = 0

        squares = (trust**2 * (logs - means[reference] - shifts[classes]) ** 2).sum(axis=0)
        spreads = np.sqrt(
            (squares + self.spread_subjects * _USUAL_SPREADS**2) / (trust.sum(axis=0) + self.spread_subjects)
        )
        return _scorer(means[reference], spreads, (shifts / spreads).T)


def _expected_shifts(labels: list[str], reference: int) -> tuple[Samples, NDArray[np.bool_]]:
    """From the reference class, and for which classes the textbook gives them."""
    kinds = [kind_of(label) for label in labels]
    origin = kinds[reference]
    shifts = [_SHIFTS[kind] - _SHIFTS[origin] if kind and origin else _SHIFTS["normal"] for kind in kinds]
    return np.array(shifts), np.array([bool(kind and origin and kind != origin) for kind in kinds])


def _scorer(mean: Samples, spreads: Samples, weights: Samples) -> Scorer:
    """The trust in the units is a last feature, so that untrusted units favour no class, not even the reference."""
    thresholds = -(weights**2) / 2
    return Scorer(
        mean=np.append(mean, 0),
        scale=np.append(spreads, 1),
        doubted=np.append(_OF_UNITS, 0),
        weights=np.vstack([weights, _OF_UNITS @ thresholds]),
        bias=(1 - _OF_UNITS) @ thresholds,
        centres=np.empty((0, len(mean) + 1)),
        width=np.array(1.0),
        heights=np.empty((0, weights.shape[1])),
    )
