"""Reference limits of MUAP measures, and the published examples."""

import math
from dataclasses import dataclass

from emgstudio.errors import SettingError
from emgstudio.needle.examination.muscle_names import muscle_kind
from emgstudio.needle.examination.prediction import NORMAL_QUANTILE
from emgstudio.needle.measures.motor_unit import AVERAGED, UNITS_WANTED

SPREAD = 2.0
"""Standard deviations from the controls' mean to a limit, where the limits themselves are not given."""
OUTLIERS = 3
"""So many units beyond one limit make a muscle abnormal."""
FAIR_CONTROLS = 10
RECRUITMENT, CLOUD = "recruitment_ratio_hz", "amplitude_per_turn_uv"

_OF_MUAPS = (*AVERAGED, "polyphasic")
_MEASURES = (*_OF_MUAPS, RECRUITMENT, CLOUD)


@dataclass(frozen=True)
class Limit:
    """The reference limits of one measure in one muscle. All values are in the measure's own unit.

    Parameters
    ----------
    muscle
        The muscle's name.
    measure
        The measure's key, such as ``"duration_ms"`` or ``"amplitude_uv"``.
    mean, sd
        The mean and the standard deviation of the controls' means.
    outlier_low, outlier_high
        The limits for single MUAPs. Give both or neither.
    controls
        How many people they rest on.
    source
        Where they come from.
    example
        Whether they were published for another method, or simulated, and so are no norm for a patient.
    rule
        The number of the rule by which the controls' units were chosen and measured. The limits judge only units of
        that rule. With None, the lab vouches that they fit.
    low, high
        The limits for the mean of 20 units. Without them, they lie two standard deviations from the mean.
    unit_sd
        The standard deviation of single units within a control, by which the limits widen for fewer units.
    age_from, age_to
        The ages in years that they hold for, both included. None leaves that end open.
    exponent, turns_from, turns_to
        For the turns/amplitude cloud, whose limits are stated at 100 turns per second: they grow with this power of the
        turns per second, and hold between these two.
    """

    muscle: str
    measure: str
    mean: float
    sd: float
    outlier_low: float | None = None
    outlier_high: float | None = None
    controls: int | None = None
    source: str = ""
    example: bool = False
    rule: int | None = None
    low: float | None = None
    high: float | None = None
    unit_sd: float | None = None
    age_from: float | None = None
    age_to: float | None = None
    exponent: float | None = None
    turns_from: float | None = None
    turns_to: float | None = None

    def __post_init__(self) -> None:
        name = f"{self.measure} in {self.muscle.strip()}"
        if self.measure not in _MEASURES:
            raise SettingError(f"There is no measure {self.measure!r}. Choose from: {', '.join(_MEASURES)}.")
        if not (math.isfinite(self.mean) and 0 < self.sd < math.inf):
            raise SettingError(
                f"The limit of {name} is {self.mean:g} ± {self.sd:g}. Give a mean, and an SD above zero."
            )
        _check_pair(f"The outlier limits of {name}", self.outlier_low, self.outlier_high)
        _check_pair(f"The limits of {name}", self.low, self.high)
        _check_pair(f"The turns of {name}", self.turns_from, self.turns_to)
        if not self.mean_low <= self.mean <= self.mean_high:
            raise SettingError(f"The mean of {name} lies outside its own limits. Correct one of the three.")
        if self.turns_from is not None and self.turns_from <= 0:
            raise SettingError(f"The turns of {name} start at {self.turns_from:g}. Give a number above zero.")
        if self.age_to is not None and (self.age_from or 0) > self.age_to:
            raise SettingError(f"The ages of {name} run from {self.age_from} to {self.age_to}. Give the lower first.")

    @property
    def mean_low(self) -> float:
        return self.mean - SPREAD * self.sd if self.low is None else self.low

    @property
    def mean_high(self) -> float:
        return self.mean + SPREAD * self.sd if self.high is None else self.high

    @property
    def caveat(self) -> str:
        if self.example:
            return "These limits come from another method. They are context, and judge no one."
        if self.controls and self.controls < FAIR_CONTROLS:
            return f"These limits rest on {self.controls} controls, and are a starting point until the lab has its own."
        return (
            "These limits name no rule of measuring, so they hold only if they were measured alike."
            if self.rule is None
            else ""
        )

    def for_mean_of(self, count: int) -> tuple[float, float]:
        """The limits for the mean of so many units, which are wider for under 20."""
        low, high = self.mean_low, self.mean_high
        if self.unit_sd is None or count >= UNITS_WANTED:
            return low, high
        if self.measure == "polyphasic":
            return low, min(1.0, self.mean + (high - self.mean) * math.sqrt(UNITS_WANTED / count))
        error = NORMAL_QUANTILE * self.unit_sd * math.sqrt(1 / count - 1 / UNITS_WANTED)
        widened_low = self.mean - math.hypot(self.mean - low, error)
        return max(widened_low, min(low, 0.0)), self.mean + math.hypot(high - self.mean, error)

    def holds_at(self, age: int | None) -> bool:
        if age is None:
            return self.age_from is None and self.age_to is None
        return (self.age_from or 0) <= age <= (math.inf if self.age_to is None else self.age_to)


def _check_pair(title: str, low: float | None, high: float | None) -> None:
    if (low, high) != (None, None) and (low is None or high is None or not -math.inf < low < high < math.inf):
        raise SettingError(f"{title} are {low} and {high}. Give both, the lower first, or neither.")


@dataclass(frozen=True)
class Limits:
    """A lab's reference limits.

    Parameters
    ----------
    rows
        A `Limit` for each measure of each muscle.
    warnings
        What building or reading them had to say.
    """

    rows: tuple[Limit, ...] = ()
    warnings: tuple[str, ...] = ()

    def of(self, muscle: str, age: int | None = None) -> list[Limit]:
        """Look up the limits of a muscle's MUAP measures.

        Parameters
        ----------
        muscle
            Its name.
        age
            The patient's age in years. Without it, limits that hold only at some ages are left out.

        Returns
        -------
        list of Limit
            Those under this very name, or else those of the same muscle on either side. Where a measure has limits for
            this age and for any age, it gets the former.
        """
        return [row for row in self._fitting(muscle, age) if row.measure in _OF_MUAPS]

    def of_pattern(self, muscle: str, age: int | None, measure: str) -> Limit | None:
        return next((row for row in self._fitting(muscle, age) if row.measure == measure and not row.example), None)

    def _fitting(self, muscle: str, age: int | None) -> list[Limit]:
        alike = [row for row in self.rows if muscle_kind(row.muscle) == muscle_kind(muscle) and row.holds_at(age)]
        named = [row for row in alike if row.muscle.casefold() == muscle.casefold()]
        by_measure: dict[str, Limit] = {}
        for row in named or [row for row in alike if row.muscle.casefold() == alike[0].muscle.casefold()]:
            if row.measure not in by_measure or by_measure[row.measure].holds_at(None):
                by_measure[row.measure] = row
        return list(by_measure.values())


def rule_of_unnamed(controls: int | None) -> int | None:
    """Format version 1 names no rule. Its built limits always count their controls, and were measured by rule 1."""
    return 1 if controls else None


def example_limits() -> Limits:
    """Give published limits. They come from other equipment and markers, so they show how limits work and judge no one.

    Returns
    -------
    Limits
        Duration and amplitude in three muscles, from the Norwegian Society for Clinical Neurophysiology.

    Examples
    --------
    >>> import emgstudio
    >>> [(limit.measure, limit.mean, limit.sd) for limit in emgstudio.example_limits().of("Left biceps")]
    [('duration_ms', 9.9, 1.4), ('amplitude_uv', 436, 115)]
    """
    source = "Norwegian Society for Clinical Neurophysiology, methods guidelines"
    published = {
        "Biceps brachii": ((9.9, 1.4, 4.2, 16.4), (436, 115, 178, 1414)),
        "Deltoid": ((10.4, 1.3, 4.2, 18.4), (550, 110, 162, 1531)),
        "First dorsal interosseous": ((9.4, 1.3, 4.0, 18.0), (752, 247, 188, 2301)),
    }
    return Limits(
        tuple(
            Limit(muscle, measure, *values, source=source, example=True)
            for muscle, measures in published.items()
            for measure, values in zip(("duration_ms", "amplitude_uv"), measures, strict=True)
        )
    )
