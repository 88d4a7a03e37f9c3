"""Where the hand's limbs are in a pose."""

import functools
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgstudio.package_files import RESOURCES
from emgstudio.recording import Samples

Joints = Mapping[str, float]
"""Each one's move from rest, as in `POSES`."""

_X, _Y, _Z = range(3)
_RESTING_CURL = 0.2
_FULL_CURL_DEG = (82, 100, 62)
_SEEN_FROM_DEG = -38
"""Half from the palm and half from the thumb, where flexion, deviation and rotation all show."""


def limbs(joints: Joints) -> Samples:
    """``(limbs, 2 ends, x y z radius)``, with y up and z towards the viewer."""

    def angle(name: str) -> float:
        return joints.get(name, 0.0)

    shape = _geometry()
    knuckles: list[list[list[float]]] = []
    for name, finger in shape["fingers"].items():
        curl = _RESTING_CURL + angle(name)
        fan = _turn(_Z, -(finger["fan"] + angle("spread") * finger["spread"]) * (1 - 1.3 * curl))
        knuckles += _chain(finger, fan, [_turn(_X, curl * full) for full in _FULL_CURL_DEG])
    curl, across = _RESTING_CURL + angle("thumb"), angle("opposition")
    root = _turn(_Y, -25 - 62 * across) @ _turn(_Z, -40 + 4 * curl - 6 * across)
    bend = _turn(_Y, 30 + 62 * across)
    thumb = list(_chain(shape["thumb"], root @ bend, [_turn(_Z, curl * full) for full in (0, 36, 55)]))
    web = [[*thumb[0][1][:3], 0.9], [2.2, 6.3, 0.1, 0.9]]
    whole = np.array([*shape["palm"], web, *thumb, *knuckles])
    whole[..., :3] = whole[..., :3] @ (_turn(_Z, -angle("deviation")) @ _turn(_X, angle("flexion"))).T
    whole = np.concatenate([shape["forearm"], whole])
    whole[..., :3] = whole[..., :3] @ (_turn(_X, 8) @ _turn(_Y, _SEEN_FROM_DEG - angle("rotation"))).T
    return whole


def _chain(digit: Mapping[str, Any], frame: Samples, bends: Sequence[Samples]) -> Iterator[list[list[float]]]:
    start, radii = np.array(digit["base"], dtype=float), digit["radii"]
    for number, (length, bend) in enumerate(zip(digit["lengths"], bends, strict=True)):
        frame = frame @ bend
        end = start + length * frame[:, _Y]
        yield [[*start, radii[number]], [*end, radii[number + 1]]]
        start = end


def _turn(axis: int, degrees: float) -> NDArray[np.float64]:
    first, second, matrix = (axis + 1) % 3, (axis + 2) % 3, np.eye(3)
    matrix[first, first] = matrix[second, second] = np.cos(np.radians(degrees))
    matrix[second, first] = np.sin(np.radians(degrees))
    matrix[first, second] = -matrix[second, first]
    return matrix


@functools.cache
def _geometry() -> dict[str, Any]:
    return json.loads((RESOURCES / "hand.json").read_text(encoding="utf-8"))
