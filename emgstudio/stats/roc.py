"""ROC curves of one class against the rest."""

import numpy as np
from numpy.typing import NDArray

from emgstudio.lazy_imports import LazyModule
from emgstudio.recording import Samples

metrics = LazyModule("sklearn.metrics")

FALSE_POSITIVE_RATES = np.linspace(0, 1, 41) ** 3
"""Where ROC curves are kept: closely near zero, where a good decoder's curve bends."""


def roc_curve(truths: NDArray[np.bool_], probabilities: Samples) -> tuple[tuple[float, ...], float]:
    """The sensitivity at `FALSE_POSITIVE_RATES`, and the exact area under the curve."""
    false_rates, true_rates, _ = metrics.roc_curve(truths, probabilities, drop_intermediate=False)
    sensitivities = np.interp(FALSE_POSITIVE_RATES, false_rates, true_rates).round(4)
    return tuple(sensitivities.tolist()), float(metrics.auc(false_rates, true_rates))
