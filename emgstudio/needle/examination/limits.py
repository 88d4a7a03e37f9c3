"""Reference limits: building them from controls, and the published examples."""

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
    """One measure of one muscle. `mean` and `sd` are those of the controls' means."""

    muscle: str
    measure: str
    mean: float
    sd: float
    outlier_low: float | None = None
    outlier_high: float | None = None
    controls: int | None = None
    source: str = ""
    example: bool = False
    """Published for another method, or simulated, and so no norm for a patient."""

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
    rows: tuple[Limit, ...] = ()
    warnings: tuple[str, ...] = ()

    def of(self, muscle: str) -> list[Limit]:
        """Those under this very name, or else those of its kind, whichever side it is on."""
        named = [row for row in self.rows if row.muscle.casefold() == muscle.casefold()]
        alike = [row for row in self.rows if muscle_kind(row.muscle) == muscle_kind(muscle)]
        return named or [row for row in alike if row.muscle.casefold() == alike[0].muscle.casefold()]


def example_limits() -> Limits:
    """Published values. They come from other equipment and markers, so they show how limits work and judge no one."""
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
