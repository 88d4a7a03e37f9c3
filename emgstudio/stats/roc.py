"""ROC curves of one class against the rest."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from emgstudio.recording import Samples

FALSE_POSITIVE_RATES = np.linspace(0, 1, 41) ** 3
"""Where ROC curves are kept: closely near zero, where a good decoder's curve bends."""


def roc_curve(truths: NDArray[np.bool_], probabilities: Samples) -> tuple[tuple[float, ...], float]:
    """The sensitivity at `FALSE_POSITIVE_RATES`, and the exact area."""
    order = np.argsort(-probabilities)
    ends = np.append(np.diff(probabilities[order]) != 0, True)
    false, true = (np.append(0, np.cumsum(kind)[ends] / kind.sum()) for kind in (~truths[order], truths[order]))
    return tuple(np.interp(FALSE_POSITIVE_RATES, false, true).round(4).tolist()), float(np.trapezoid(true, false))
