"""Limbs as a lit picture: their surfaces melt into one map of heights, whose slopes give the light."""

import math

import numpy as np
from numpy.typing import NDArray

from emgstudio.recording import Samples

VIEW_CM = (-15.0, 15.0, -5.5, 20.5)
"""Left, right, bottom and top."""

_FAR_CM = -40.0
_MELT = 0.11
"""How far a limb melts into its neighbours, per square of its width in centimetres: a palm more than a finger."""
_FADE_CM = 3.5
_LIGHT = (-0.35, 0.5, 0.79)


def shaded(limbs: Samples, height: int, shadow: tuple[int, ...], lit: tuple[int, ...]) -> NDArray[np.uint8]:
    """``(rows, columns, RGBA)``"""
    left, right, bottom, top = VIEW_CM
    scale = height / (top - bottom)
    heights = np.full((height, round(scale * (right - left))), _FAR_CM * scale, dtype=np.float32)
    cover = np.zeros_like(heights)
    for start, end in (scale * (limbs * [1, -1, 1, 1] + [-left, top, 0, 0])).tolist():
        _add(heights, cover, start, end, _MELT * (start[3] + end[3]) ** 2 / scale)
    picture = np.zeros((*heights.shape, 4), dtype=np.uint8)
    rows, columns = (np.flatnonzero(cover.any(axis=axis)) for axis in (1, 0))
    box = slice(max(rows[0] - 1, 0), rows[-1] + 2), slice(max(columns[0] - 1, 0), columns[-1] + 2)
    down, across = (np.clip(slope, -4, 4) for slope in np.gradient(heights[box]))
    light = (_LIGHT[2] - _LIGHT[0] * across + _LIGHT[1] * down) / np.sqrt(1 + across * across + down * down)
    tones = np.linspace([*shadow, 0], [*lit, 0], 256).astype(np.uint8).view(np.uint32)[:, 0]
    picture.view(np.uint32)[..., 0][box] = tones[(255 * np.square(0.6 + 0.4 * light)).astype(np.uint8)]
    fade = np.clip(np.arange(height, dtype=np.float32)[::-1] / (_FADE_CM * scale), 0, 1)
    picture[..., 3][box] = 255 * cover[box] * fade[box[0], None]
    return picture


def _add(heights: Samples, cover: Samples, start: list[float], end: list[float], melt: float) -> None:
    """The surface that a ball sweeps out on its way from `start` to `end`, in pixels."""
    (x, y, z, radius), (run, fall, rise, growth) = start, (b - a for a, b in zip(start, end, strict=True))
    reach = max(radius, end[3]) + 1
    rows, columns = (
        slice(
            *np.clip([min(start[axis], end[axis]) - reach, max(start[axis], end[axis]) + reach + 1], 0, size).astype(
                int
            )
        )
        for axis, size in zip((1, 0), heights.shape, strict=True)
    )
    xs = np.arange(columns.start, columns.stop, dtype=np.float32) - x
    ys = np.arange(rows.start, rows.stop, dtype=np.float32)[:, None] - y
    length = math.hypot(run, fall) + 1e-3
    along, aside = xs * (run / length) + ys * (fall / length), np.square(xs * (fall / length) - ys * (run / length))
    # The ball that is highest at a pixel is not the nearest, where the limb tilts towards the viewer.
    nearest = np.clip(along, 0, length)
    own = radius + nearest * (growth / length)
    lean = np.sqrt(np.maximum(own * own - aside, 0)) * (rise / math.hypot(length, rise))
    highest = np.clip(along + lean, 0, length)
    room = np.square(radius + highest * (growth / length)) - aside - np.square(along - highest)
    off_axis = aside + np.square(along - nearest)
    inside = np.clip(own + 0.5 - np.sqrt(off_axis), 0, 1)
    plain = nearest * (rise / length) + np.sqrt(np.maximum(own * own - off_axis, 0))
    leaning = np.where(room > 0, highest * (rise / length) + np.sqrt(np.abs(room)), plain)
    surface = np.where(inside > 0, z + np.maximum(plain, leaning), np.float32(-1e6))
    known = heights[rows, columns]
    closeness = np.maximum(melt - np.abs(known - surface), 0)
    heights[rows, columns] = np.maximum(known, surface) + closeness * closeness / (4 * melt)
    cover[rows, columns] = np.minimum(cover[rows, columns] + inside, 1)
