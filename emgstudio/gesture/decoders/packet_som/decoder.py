"""Training the packet decoder: each channel's local discriminant basis, components and map, and then the perceptron."""

from typing import Literal

import numpy as np
import pywt
from scipy.ndimage import gaussian_filter
from sklearn.utils.extmath import randomized_svd

from emgstudio.dsp.wavelet_packets import discriminant_tiling, in_frequency_order, packet_levels
from emgstudio.dsp.wavelets import level_count
from emgstudio.errors import SettingError
from emgstudio.gesture.classifiers.mlp import Mlp
from emgstudio.gesture.data.training import TrainingSet
from emgstudio.gesture.decoders.base import Decoder
from emgstudio.gesture.decoders.packet_som.self_organising_map import SIDE, train_map
from emgstudio.gesture.decoders.packet_som.steps import ChannelComponents, Flatten, MapWinners, PacketMagnitudes
from emgstudio.gesture.decoders.packet_view import PacketView
from emgstudio.gesture.steps import Detrend, Steps, Tanh, apply_steps
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights

Projection = Literal["pca+map", "pca", "map"]

_PROJECTIONS: tuple[Projection, ...] = ("pca+map", "pca", "map")
_DEPTH = 4
_COMPONENTS = 5
_MOST_WINDOWS = 2000
_PENALTY = 0.3


class PacketSom(Decoder):
    """The decoder of Chu, Moon and Mun (2005), as a scikit-learn classifier of ``(windows, channels, samples)``.

    Wavelet packets pass through PCA and a self-organising map for each channel, and a multilayer perceptron decides.

    Parameters
    ----------
    projection
        What stands between the packets and the perceptron: ``"pca+map"``, ``"pca"`` or ``"map"``.
    seed
        The same seed gives the same decoder.
    """

    def __init__(self, *, projection: Projection = "pca+map", seed: int = 0) -> None:
        self.projection = projection
        self.seed = seed

    def rivals(self) -> dict[str, Decoder]:
        """The paper's Figures 8 and 9."""
        return {**{name: PacketSom(projection=name, seed=self.seed) for name in _PROJECTIONS}, self.projection: self}

    def _learn_features(self, training: TrainingSet, progress: Progress) -> Steps:
        if self.projection not in _PROJECTIONS:
            raise SettingError(f"There is no projection {self.projection!r}. Choose from: {', '.join(_PROJECTIONS)}.")
        few = training.thinned(_MOST_WINDOWS)
        depth, scaling = min(_DEPTH, level_count(few.windows.shape[2]) - 1), np.array(pywt.Wavelet("sym5").rec_lo)
        tilings, means, axes = [], [], []
        for done, channel in enumerate(few.windows.swapaxes(0, 1)):
            progress.report(done / few.windows.shape[1], "Choosing packets")
            signals = Detrend()(channel)
            energies = packet_levels(signals, scaling, depth) ** 2
            by_class = [energies[:, few.classes == each].sum(axis=1, dtype=float) for each in np.unique(few.classes)]
            tilings.append(discriminant_tiling(np.array(by_class)))
            magnitudes = PacketMagnitudes(scaling, np.asarray(depth), tilings[-1][None])(signals[:, None])[:, 0]
            means.append(magnitudes.mean(axis=0, dtype=float))
            axes.append(randomized_svd(magnitudes - means[-1], _COMPONENTS, random_state=self.seed)[2].T)
        packets = PacketMagnitudes(scaling, np.asarray(depth), np.array(tilings))
        components = [] if self.projection == "map" else [ChannelComponents(np.array(means), np.array(axes))]
        return (Detrend(), packets, *components, Flatten())

    def _learn_head(self, front: Steps, features: Samples, training: TrainingSet, progress: Progress) -> Steps:
        # The paper has as many units in each hidden layer as gestures. Its bipolar sigmoid is a scaled tanh.
        width = max(9, int(training.classes.max()) + 1, training.windows.shape[1])
        network = Mlp((width, width), Tanh, _PENALTY, self.seed)
        if self.projection == "pca":
            return network.calibrated(features, training, progress)
        rng, channels, nodes = np.random.default_rng(self.seed), training.windows.shape[1], []
        for done, inputs in enumerate(features.reshape(len(features), channels, -1).swapaxes(0, 1)):
            progress.report(0.5 * done / channels, "Training the maps")
            nodes.append(train_map(inputs, training.classes, rng))
        winners = MapWinners(np.array(nodes))
        places = apply_steps([winners], features)
        tiling = next(step.tiling for step in front if isinstance(step, PacketMagnitudes))
        self.view_ = PacketView(in_frequency_order(tiling), _territories(places, training.classes))
        return (winners, *network.calibrated(places, training, progress.part(0.5, 1)))


def _territories(places: Samples, classes: Indices) -> Indices:
    """Per channel and node, the gesture that most often wins on or near it, or -1."""
    cells = np.rint((places + 1) * (SIDE - 1) / 2).astype(int).reshape(len(places), -1, 2)
    hits = np.zeros((cells.shape[1], SIDE, SIDE, classes.max() + 1))
    index = np.arange(cells.shape[1]), cells[..., 0], cells[..., 1], classes[:, None]
    np.add.at(hits, index, balancing_weights(classes)[:, None])
    hits = gaussian_filter(hits, (0, 1, 1, 0), truncate=2)  # There are more nodes than windows.
    return np.where(hits.any(axis=3), hits.argmax(axis=3), -1)
