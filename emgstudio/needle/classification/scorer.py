"""What every fitted classifier comes down to. It needs NumPy alone, and is what a model file holds."""

from dataclasses import dataclass

import numpy as np

from emgstudio.recording import Samples


@dataclass(frozen=True, eq=False)
class Scorer:
    """A linear score of the standardised features, plus Gaussian radial basis functions around some centres.

    The SVM has such centres, and so has a default classifier of recipe 1.
    """

    mean: Samples
    scale: Samples
    doubted: Samples
    """One for each feature that counts only as far as a row's last column trusts it, and else zero."""
    weights: Samples
    bias: Samples
    centres: Samples
    """In standardised features."""
    width: Samples
    heights: Samples

    def standardised(self, rows: Samples) -> Samples:
        return standardise(rows, self.mean, self.scale, self.doubted)

    def nearness(self, rows: Samples) -> Samples:
        """To each centre, from 0 to 1."""
        return rbf_kernel(self.standardised(rows), self.centres, float(self.width))

    def logits(self, rows: Samples) -> Samples:
        return self.standardised(rows) @ self.weights + self.bias + self.nearness(rows) @ self.heights

    def pooled_logits(self, rows: Samples) -> Samples:
        """Of a subject. Without any row, no class is favoured."""
        return self.logits(rows).mean(axis=0) if len(rows) else np.zeros_like(self.bias)


def standardise(rows: Samples, mean: Samples, scale: Samples, doubted: Samples) -> Samples:
    """A feature that is missing, or not trusted at all, counts as average."""
    return np.nan_to_num((rows[:, : len(mean)] - mean) / scale) * (1 - doubted * (1 - rows[:, -1:]))


def rbf_kernel(points: Samples, centres: Samples, width: float) -> Samples:
    """As scikit-learn's, which would take a second to import before the first answer."""
    distances = (points**2).sum(axis=1)[:, None] - 2 * points @ centres.T + (centres**2).sum(axis=1)
    return np.exp(-np.maximum(distances, 0) / (2 * width**2))


def mean_and_scale(rows: Samples) -> tuple[Samples, Samples]:
    """Of the known values in each column. One without any spread gets an endless scale, and so counts for nothing."""
    known = np.ma.masked_invalid(rows)
    spread = known.std(axis=0).filled(0)
    return known.mean(axis=0).filled(0), np.where(spread > 1e-9, spread, np.inf)
