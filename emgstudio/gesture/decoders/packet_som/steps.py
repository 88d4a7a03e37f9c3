"""The features of Chu, Moon and Mun (2005)."""

from dataclasses import dataclass

import numpy as np

from emgstudio.dsp.wavelet_packets import packet_levels
from emgstudio.recording import Indices, Samples


@dataclass(frozen=True, eq=False)
class PacketMagnitudes:
    """``(windows, channels, coefficients)`` in each channel's own basis."""

    scaling_filter: Samples
    depth: Indices
    tiling: Indices
    """``(channels, 2 ** depth)``: the level that covers each of the finest subbands, in the transform's order."""

    def __call__(self, windows: Samples) -> Samples:
        levels = packet_levels(windows, self.scaling_filter, int(self.depth))
        chosen = np.repeat(self.tiling, levels.shape[-1] // self.tiling.shape[1], axis=1)
        return np.abs(np.take_along_axis(levels, chosen[None, None], axis=0)[0])


@dataclass(frozen=True, eq=False)
class ChannelComponents:
    means: Samples
    axes: Samples
    """``(channels, coefficients, components)``"""

    def __call__(self, magnitudes: Samples) -> Samples:
        return ((magnitudes - self.means).swapaxes(0, 1) @ self.axes).swapaxes(0, 1)


@dataclass(frozen=True, eq=False)
class Flatten:
    def __call__(self, values: Samples) -> Samples:
        return values.reshape(len(values), -1)


@dataclass(frozen=True, eq=False)
class MapWinners:
    """Per channel, the row and column of the nearest node of its map, from -1 to 1."""

    nodes: Samples
    """``(channels, side, side, inputs)``"""

    def __call__(self, features: Samples) -> Samples:
        channels, side, _, inputs = self.nodes.shape
        places = []
        by_channel = features.reshape(-1, channels, inputs).swapaxes(0, 1)
        for nodes, values in zip(self.nodes.reshape(channels, -1, inputs), by_channel, strict=True):
            nearest = (2 * values @ nodes.T - (nodes**2).sum(axis=1)).argmax(axis=1)
            places += divmod(nearest, side)
        return np.stack(places, axis=1) * 2 / (side - 1) - 1
