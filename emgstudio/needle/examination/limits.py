"""Reference limits: building them from controls, and the published examples."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from emgstudio.errors import InputError, SettingError
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE, muscle_kind
from emgstudio.needle.measures.motor_unit import AVERAGED, UNITS_WANTED

if TYPE_CHECKING:
    from emgstudio.needle.examination.study import Muscle, Study

SPREAD = 2.0
"""Standard deviations from the controls' mean to a limit."""
OUTLIERS = 3
"""So many units beyond one limit make a muscle abnormal."""
BUILT = ("duration_ms", "amplitude_uv")

_FEWEST_CONTROLS, _FAIR_CONTROLS = 3, 10
_FEWEST_UNITS = 5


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


def build_limits(controls: Mapping[str, Study], source: str = "Own controls") -> Limits:
    """From the accepted units of healthy people, with a study for each by name."""
    by_kind: dict[str, list[Muscle]] = {}
    warnings = []
    for control, study in controls.items():
        # Two sides of one person are not two controls.
        for muscle in sorted(study.muscles, key=lambda muscle: -len(muscle.accepted)):
            others = by_kind.setdefault(muscle_kind(muscle.name), [])
            if muscle.name == UNNAMED_MUSCLE:
                warnings.append(f"{control} has sites without a muscle, which are left out. Name their muscle.")
            elif len(muscle.accepted) < _FEWEST_UNITS:
                warnings.append(
                    f"{muscle.name} of {control} has under {_FEWEST_UNITS} accepted units, and is left out."
                )
            elif not any(other.sites[0] in study.sites for other in others):
                others.append(muscle)
    rows: list[Limit] = []
    for muscles in filter(None, by_kind.values()):
        warnings += _shortfalls(muscles)
        if len(muscles) >= _FEWEST_CONTROLS:
            rows += [_limit(muscles, measure, source) for measure in BUILT]
    if not rows:
        raise InputError(
            f"Limits need {_FEWEST_CONTROLS} controls with {_FEWEST_UNITS} accepted units in the same muscle, and "
            f"{_FAIR_CONTROLS} with {UNITS_WANTED} to be fair. Review more controls. {' '.join(warnings[:3])}".strip()
        )
    return Limits(tuple(rows), tuple(warnings))


def _limit(muscles: Sequence[Muscle], measure: str, source: str) -> Limit:
    values = [muscle.values(measure) for muscle in muscles]
    means = [statistics.fmean(each) for each in values]
    firsts = [sorted(each[:UNITS_WANTED]) for each in values if len(each) >= UNITS_WANTED]
    low = high = None
    if len(firsts) >= _FEWEST_CONTROLS:
        lows, highs = [each[OUTLIERS - 1] for each in firsts], [each[-OUTLIERS] for each in firsts]
        low = max(0.0, statistics.fmean(lows) - SPREAD * statistics.stdev(lows))
        high = statistics.fmean(highs) + SPREAD * statistics.stdev(highs)
    if not statistics.stdev(means):
        raise InputError(f"The controls of {muscles[0].name} are all the same. Give a different person for each.")
    simulated = any(muscle.simulated for muscle in muscles)
    return Limit(
        muscle_kind(muscles[0].name).capitalize(),
        measure,
        statistics.fmean(means),
        statistics.stdev(means),
        low,
        high,
        len(muscles),
        f"{source}, simulated" if simulated else source,
        example=simulated,
    )


def _shortfalls(muscles: Sequence[Muscle]) -> list[str]:
    name, full = muscle_kind(muscles[0].name).capitalize(), sum(len(each.accepted) >= UNITS_WANTED for each in muscles)
    if len(muscles) < _FEWEST_CONTROLS:
        return [f"{name} gets no limits: it has {len(muscles)} of the {_FEWEST_CONTROLS} controls that they need."]
    few = f"The limits of {name} rest on {len(muscles)} controls. Use {_FAIR_CONTROLS} or more."
    thin = f"{full} of the {len(muscles)} controls of {name} have {UNITS_WANTED} accepted units"
    outcome = "so it gets no outlier limits" if full < _FEWEST_CONTROLS else "and only they set its outlier limits"
    return [few] * (len(muscles) < _FAIR_CONTROLS) + [f"{thin}, {outcome}."] * (full < len(muscles))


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
