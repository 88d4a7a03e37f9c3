"""Turns: reversals of direction that are larger than a threshold."""

import numpy as np

from emgstudio.recording import Indices, Samples


def turning_points(samples: Samples, threshold: float) -> Indices:
    """The peaks and troughs that the signal both reaches and leaves by at least `threshold`."""
    moving = np.flatnonzero(np.diff(samples))
    rising = samples[moving + 1] > samples[moving]
    corners = np.concatenate([[0], moving[:-1][rising[1:] != rising[:-1]] + 1, [len(samples) - 1]])
    turns, direction = [], 0
    extreme = 0
    low = high = best = float(samples[0])
    for place, value in zip(corners.tolist(), samples[corners].tolist(), strict=True):
        if not direction:
            low, high = min(low, value), max(high, value)
            if high - low >= threshold:
                direction, extreme, best = 1 if value == high else -1, place, value
        elif direction * (value - best) > 0:
            extreme, best = place, value
        elif direction * (best - value) >= threshold:
            turns.append(extreme)
            direction, extreme, best = -direction, place, value
    return np.array(turns, dtype=np.intp)
