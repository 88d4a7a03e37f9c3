"""Kohonen's self-organising map, with the schedule of Chu, Moon and Mun (2005)."""

import numpy as np

from emgstudio.recording import Indices, Samples
from emgstudio.stats.classes import balancing_weights

SIDE = 40
_STEPS = 4000
_TIME_CONSTANT = 2000
_FIRST_WIDTH = 20.0
_FIRST_RATE = 0.9
_BLOCK = 16


def train_map(inputs: Samples, classes: Indices, rng: np.random.Generator) -> Samples:
    """The nodes, as ``(SIDE, SIDE, inputs)``. Every class is drawn equally often.

    The winners of a few draws are found at once, and their updates are then applied in order, as one product.
    """
    inputs = inputs.astype(np.float32)
    probabilities = balancing_weights(classes) / len(classes)
    nodes = inputs[rng.choice(len(inputs), SIDE**2, p=probabilities)]
    draws = rng.choice(len(inputs), _STEPS, p=probabilities).reshape(-1, _BLOCK)
    decays = np.exp(-np.arange(_STEPS, dtype=np.float32) / _TIME_CONSTANT).reshape(-1, _BLOCK, 1)
    lattice = np.arange(SIDE, dtype=np.float32)
    for drawn, decay in zip(draws, decays, strict=True):
        block = inputs[drawn]
        winners = (2 * block @ nodes.T - np.einsum("ni,ni->n", nodes, nodes)).argmax(axis=1)
        down, across = (
            np.exp(-np.minimum(((lattice - lattice[place, None]) / (_FIRST_WIDTH * decay)) ** 2 / 2, 20))
            for place in divmod(winners, SIDE)
        )
        pulls = ((_FIRST_RATE * decay * down)[:, :, None] * across[:, None, :]).reshape(_BLOCK, -1)
        kept = np.ones(SIDE**2, dtype=np.float32)
        for pull in pulls[::-1]:
            pull *= kept
            kept -= pull
        nodes = kept[:, None] * nodes + pulls.T @ block
    return nodes.reshape(SIDE, SIDE, -1).astype(float)
