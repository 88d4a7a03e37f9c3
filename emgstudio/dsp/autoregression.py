"""Autoregressive models by Burg's method."""

import numpy as np

from emgstudio.recording import Samples


def burg(samples: Samples, order: int) -> Samples:
    """The weights `a` with which ``a[0] * x[n-1] + a[1] * x[n-2] + ...`` predicts ``x[n]``."""
    forward = backward = np.asarray(samples, dtype=float)
    weights: Samples = np.empty(0)
    for _ in range(order):
        forward, backward = forward[1:], backward[:-1]
        energy = forward @ forward + backward @ backward
        reflection = 2 * (forward @ backward) / energy if energy else 0.0
        forward, backward = forward - reflection * backward, backward - reflection * forward
        weights = np.append(weights - reflection * weights[::-1], reflection)
    return weights
