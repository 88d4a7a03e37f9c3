"""Reference limits of MUAP measures, and the published examples."""

import math
from dataclasses import dataclass

from emgstudio.errors import SettingError
from emgstudio.needle.examination.muscle_names import muscle_kind
from emgstudio.needle.measures.motor_unit import AVERAGED

SPREAD = 2.0
"""Standard deviations from the controls' mean to a limit."""
OUTLIERS = 3
"""So many units beyond one limit make a muscle abnormal."""
BUILT = ("duration_ms", "amplitude_uv")


@dataclass(frozen=True)
class Limit:
    """The reference limits of one MUAP measure in one muscle. All values are in the measure's own unit.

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

    def __post_init__(self) -> None:
        low, high, name = self.outlier_low, self.outlier_high, f"{self.measure} in {self.muscle.strip()}"
        if self.measure not in AVERAGED:
            raise SettingError(f"There is no measure {self.measure!r}. Choose from: {', '.join(AVERAGED)}.")
        if not (math.isfinite(self.mean) and 0 < self.sd < math.inf):
            raise SettingError(
                f"The limit of {name} is {self.mean:g} ± {self.sd:g}. Give a mean, and an SD above zero."
            )
        if (low, high) != (None, None) and (low is None or high is None or not -math.inf < low < high < math.inf):
            raise SettingError(
                f"The outlier limits of {name} are {low} and {high}. Give both, the lower first, or neither."
            )

    @property
    def mean_low(self) -> float:
        return self.mean - SPREAD * self.sd

    @property
    def mean_high(self) -> float:
        return self.mean + SPREAD * self.sd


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

    def of(self, muscle: str) -> list[Limit]:
        """Look up a muscle's limits.

        Parameters
        ----------
        muscle
            Its name.

        Returns
        -------
        list of Limit
            Those under this very name, or else those of the same muscle on either side.
        """
        named = [row for row in self.rows if row.muscle.casefold() == muscle.casefold()]
        alike = [row for row in self.rows if muscle_kind(row.muscle) == muscle_kind(muscle)]
        return named or [row for row in alike if row.muscle.casefold() == alike[0].muscle.casefold()]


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
            for measure, values in zip(BUILT, measures, strict=True)
        )
    )
