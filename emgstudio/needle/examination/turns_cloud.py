"""The turns/amplitude cloud (Stålberg et al. 1983), which needs no motor units and no force reading."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from emgstudio.needle.examination.limits import CLOUD, OUTLIERS, Limit, Limits
from emgstudio.needle.examination.study import Muscle

AT_TURNS_PER_S = 100.0
"""Where a cloud's limits are stated."""

_FEWEST_TURNS_PER_S = 5.0
_MOST_OUTSIDE = 0.1
_FEWEST_FOR_NORMAL = 5

Point = tuple[float, float]


@dataclass(frozen=True)
class TurnsCloud:
    points: tuple[Point, ...]
    outline: tuple[Point, ...] = ()
    judged: int = 0
    """The points at an effort that the controls made too."""
    above: int = 0
    below: int = 0

    @property
    def position(self) -> Literal["within", "above", "below"] | None:
        outside = max(self.above, self.below)
        if outside >= OUTLIERS and outside > _MOST_OUTSIDE * self.judged:
            return "above" if self.above >= self.below else "below"
        return "within" if self.judged >= _FEWEST_FOR_NORMAL else None


def compare_with_cloud(muscle: Muscle, limits: Limits) -> TurnsCloud:
    """Place each of a muscle's sites in the controls' cloud of amplitude per turn against turns per second.

    Parameters
    ----------
    muscle
        One of a study's `muscles`, recorded at any effort.
    limits
        The limits of any number of muscles.

    Returns
    -------
    TurnsCloud
        Its `points` and the cloud's `outline` are pairs of turns per second and microvolts per turn. Of the points,
        `judged` lie at an effort that the controls made too, and `above` and `below` count those outside. `position` is
        ``"above"`` or ``"below"`` if three or more and over a tenth are, ``"within"`` from five points on, or None.
    """
    activities = [site.findings.activity for site in muscle.sites]
    points = tuple(
        (each.turns_per_s, each.amplitude_per_turn_uv)
        for each in activities
        if each.amplitude_per_turn_uv and each.turns_per_s >= _FEWEST_TURNS_PER_S
    )
    limit = limits.of_pattern(muscle.name, muscle.age, CLOUD)
    if not limit or limit.turns_from is None or limit.turns_to is None:
        return TurnsCloud(points)
    judged = [
        size_uv / _growth(limit, turns) for turns, size_uv in points if limit.turns_from <= turns <= limit.turns_to
    ]
    steps = np.geomspace(limit.turns_from, limit.turns_to, 20).tolist()
    lower, upper = (
        [(turns, edge * _growth(limit, turns)) for turns in steps] for edge in (limit.mean_low, limit.mean_high)
    )
    return TurnsCloud(
        points,
        outline=(*lower, *reversed(upper), lower[0]),
        judged=len(judged),
        above=sum(size_uv > limit.mean_high for size_uv in judged),
        below=sum(size_uv < limit.mean_low for size_uv in judged),
    )


def _growth(limit: Limit, turns_per_s: float) -> float:
    return (turns_per_s / AT_TURNS_PER_S) ** (limit.exponent or 0.0)
