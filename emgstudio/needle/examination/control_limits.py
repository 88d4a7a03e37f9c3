"""Building reference limits from the studies of healthy controls."""

import statistics
from collections.abc import Mapping, Sequence

from emgstudio.errors import InputError
from emgstudio.needle.examination.limits import BUILT, OUTLIERS, SPREAD, Limit, Limits
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE, muscle_kind
from emgstudio.needle.examination.study import Muscle, Study
from emgstudio.needle.measures.motor_unit import UNITS_WANTED

_FEWEST_CONTROLS, _FAIR_CONTROLS = 3, 10
_FEWEST_UNITS = 5


def build_limits(controls: Mapping[str, Study], source: str = "Own controls") -> Limits:
    """Build reference limits from the accepted MUAPs of healthy people.

    Parameters
    ----------
    controls
        A reviewed study for each person, by name. A muscle needs three people, and ten to be fair.
    source
        What reports call these limits.

    Returns
    -------
    Limits
        Those of duration and amplitude, for each muscle with enough controls.
    """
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
    warnings = []
    if len(muscles) < _FAIR_CONTROLS:
        warnings.append(f"The limits of {name} rest on {len(muscles)} controls. Use {_FAIR_CONTROLS} or more.")
    if full < len(muscles):
        thin = f"{full} of the {len(muscles)} controls of {name} have {UNITS_WANTED} accepted units"
        outcome = "so it gets no outlier limits" if full < _FEWEST_CONTROLS else "and only they set its outlier limits"
        warnings.append(f"{thin}, {outcome}.")
    return warnings
