"""The steps from windows to class scores. A trained decoder is a chain of them, which needs NumPy alone.

Each step sees one window at a time and keeps no state, so a stream and a file give the same decisions. A step's
name in `STEPS` and its fields, all arrays, are part of the `.emgmodel` format.
"""

from collections.abc import Callable, Sequence

import numpy as np

from emgstudio.gesture.classifiers.prototypes import Prototypes
from emgstudio.gesture.decoders.band_covariance.tangent_space import BandFeatures
from emgstudio.gesture.decoders.packet_som.steps import ChannelComponents, Flatten, MapWinners, PacketMagnitudes
from emgstudio.gesture.decoders.synergy.steps import LogMagnitude, Synergies
from emgstudio.gesture.decoders.wavelet_svm.marginals import SpectralBands, WaveletMarginals
from emgstudio.gesture.steps import Detrend, Linear, Rescale, Sigmoid, Step, Tanh, softmax
from emgstudio.recording import Samples

__all__ = ["STEPS", "Step", "Steps", "probabilities", "through"]

Steps = tuple[Step, ...]

STEPS: dict[str, Callable[..., Step]] = {
    "detrend": Detrend,
    "rescale": Rescale,
    "linear": Linear,
    "tanh": Tanh,
    "sigmoid": Sigmoid,
    "wavelet-marginals": WaveletMarginals,
    "spectral-bands": SpectralBands,
    "band-features": BandFeatures,
    "prototypes": Prototypes,
    "packet-magnitudes": PacketMagnitudes,
    "channel-components": ChannelComponents,
    "flatten": Flatten,
    "map-winners": MapWinners,
    "synergies": Synergies,
    "log-magnitude": LogMagnitude,
}

_VALUES_PER_BATCH = 250_000


def through(steps: Sequence[Step], values: Samples) -> Samples:
    """In batches, which bounds the memory of what lies between the steps."""
    size = max(1, _VALUES_PER_BATCH // max(1, values[:1].size))
    batches = []
    for start in range(0, len(values), size):
        batch = values[start : start + size]
        for step in steps:
            batch = step(batch)
        batches.append(batch)
    return np.concatenate(batches)


def probabilities(steps: Sequence[Step], windows: Samples) -> Samples:
    """``(windows, classes)``. The last step gives logits."""
    return softmax(through(steps, windows))
