"""A muscle against its reference limits, by the mean rule and the outlier rule."""

import statistics
from dataclasses import dataclass
from typing import Literal

from emgstudio.needle.examination.limits import OUTLIERS, Limit, Limits
from emgstudio.needle.examination.study import Muscle
from emgstudio.needle.measures.motor_unit import UNITS_WANTED


@dataclass(frozen=True)
class Comparison:
    limit: Limit
    units: int
    mean: float
    below: int | None
    """Of the first 20 units, those under the outlier limit. None without such a limit, as is `above`."""
    above: int | None

    @property
    def deviation(self) -> float:
        """From the controls' mean, in their standard deviations."""
        return (self.mean - self.limit.mean) / self.limit.sd

    @property
    def mean_rule(self) -> Literal["low", "within", "high"]:
        if self.mean < self.limit.mean_low:
            return "low"
        return "high" if self.mean > self.limit.mean_high else "within"

    @property
    def outlier_rule(self) -> Literal["low", "within", "high", "both", "too few"] | None:
        """Three outliers settle it at any count, but only 20 units can show that there are not three."""
        if self.below is None or self.above is None:
            return None
        if self.below >= OUTLIERS:
            return "both" if self.above >= OUTLIERS else "low"
        if self.above >= OUTLIERS:
            return "high"
        return "within" if self.units >= UNITS_WANTED else "too few"


def compare_with_limits(muscle: Muscle, limits: Limits) -> list[Comparison]:
    """Compare a muscle's accepted MUAPs with reference limits, by the mean rule and the outlier rule.

    Parameters
    ----------
    muscle
        One of a study's `muscles`.
    limits
        The limits of any number of muscles.

    Returns
    -------
    list of Comparison
        One for each measure that has limits and accepted units, with its `limit`, the `mean`, its `deviation` in
        standard deviations, the counts `below` and `above` the outlier limits, and the outcomes `mean_rule` and
        `outlier_rule`.
    """
    comparisons = []
    for limit in limits.of(muscle.name):
        if values := muscle.values(limit.measure):
            first, low, high = values[:UNITS_WANTED], limit.outlier_low, limit.outlier_high
            below = None if low is None else sum(value < low for value in first)
            above = None if high is None else sum(value > high for value in first)
            comparisons.append(Comparison(limit, len(values), statistics.fmean(values), below, above))
    return comparisons
