"""Linear discriminant analysis (LDA) with shrinkage, quick enough to run hundreds of times in a wavelet search.

scikit-learn's takes 8 to 23 times as long on the search's features, by the benchmark `libraries`.
"""

import numpy as np

from emgstudio.gesture.steps import Linear
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import class_indices, class_means


def impute_class_means(features: Samples, classes: Indices) -> Samples:
    """A missing value becomes the mean of its class, or else of all classes."""
    known = ~np.isnan(features)
    if known.all():
        return features
    zeroed = np.where(known, features, 0)
    overall = zeroed.sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    shares = class_means(known.astype(float), classes)
    means = np.where(shares > 0, class_means(zeroed, classes) / np.maximum(shares, 1e-12), overall)
    return np.where(known, features, means[class_indices(classes)])


def shrunk_covariance(covariance: Samples, shrinkage: float) -> Samples:
    mean_variance = np.trace(covariance) / len(covariance) + 1e-12
    return (1 - shrinkage) * covariance + shrinkage * mean_variance * np.eye(len(covariance))


def fit_lda(features: Samples, classes: Indices, shrinkage: float) -> Linear:
    """Log-likelihoods of the classes that occur, up to a constant."""
    means = class_means(features, classes)
    residuals = features - means[class_indices(classes)]
    centre = means.mean(axis=0)
    weights = np.linalg.solve(shrunk_covariance(residuals.T @ residuals / len(features), shrinkage), (means - centre).T)
    return Linear(weights, -((means + centre) * weights.T).sum(axis=1) / 2)
