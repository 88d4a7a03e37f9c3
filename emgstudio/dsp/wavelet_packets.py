"""Wavelet packets, and the local discriminant basis (Saito and Coifman 1995)."""

import numpy as np

from emgstudio.dsp.wavelets import split_level, wavelet_filter
from emgstudio.recording import Indices, Samples


def packet_levels(signals: Samples, scaling: Samples, depth: int) -> Samples:
    """The periodised transform at levels 0 to `depth`, on a new first axis. Each level lists its subbands in turn.

    The oldest samples are dropped where the length is no multiple of ``2 ** depth``.
    """
    length = signals.shape[-1] >> depth << depth
    filters = np.stack([scaling, wavelet_filter(scaling)]).astype(signals.dtype)
    levels = [signals[..., -length:].reshape(-1, length)]
    for level in range(depth):
        subbands = np.ascontiguousarray(levels[-1].reshape(-1, length >> level).T)
        levels.append(np.concatenate(split_level(subbands, filters)).T.reshape(-1, length))
    return np.stack(levels).reshape(depth + 1, *signals.shape[:-1], length)


def discriminant_tiling(energies: Samples) -> Indices:
    """From ``(classes, levels, coefficients)``, the level that best tells the classes apart in each finest subband."""
    depth = energies.shape[1] - 1
    shares = energies / (energies[:, :1].sum(axis=2, keepdims=True) + 1e-100) + 1e-12
    logs = np.log(shares)
    # The symmetric relative entropy, summed over all pairs of classes.
    entropy = len(shares) * (shares * logs).sum(axis=0) - shares.sum(axis=0) * logs.sum(axis=0)
    tiling, best = np.full(2**depth, depth), entropy[depth].reshape(2**depth, -1).sum(axis=1)
    for level in reversed(range(depth)):
        parents, children = entropy[level].reshape(2**level, -1).sum(axis=1), best.reshape(-1, 2).sum(axis=1)
        tiling[np.repeat(parents >= children, 2 ** (depth - level))] = level
        best = np.maximum(parents, children)
    return tiling


def in_frequency_order(tiling: Indices) -> Indices:
    """Each high-pass step mirrors the spectrum, so the transform lists subbands in the order of a Gray code."""
    ranks = np.arange(tiling.shape[-1])
    return tiling[..., ranks ^ (ranks >> 1)]
