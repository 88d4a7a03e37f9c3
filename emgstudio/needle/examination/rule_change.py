"""How today's rule would measure a muscle that an older one measured."""

import dataclasses
from dataclasses import dataclass

from emgstudio.needle.examination.study import Muscle, Site
from emgstudio.needle.measures.motor_unit import MotorUnit
from emgstudio.needle.measures.muap import RULE

_VISIBLE_MS = 0.05
"""Durations are printed in tenths of a millisecond."""


@dataclass(frozen=True)
class RuleChange:
    units: int
    """The accepted units that an older rule measured."""
    other_duration: int
    """Those of them whose duration would change."""
    not_counted: int
    mean_duration_ms: float | None
    """The muscle's, by today's rule. None if it would count no unit."""


def rule_change(muscle: Muscle) -> RuleChange | None:
    """None where today's rule would change nothing."""
    pairs = [(unit, unit.remeasured()) for unit in muscle.accepted if unit.average.rule != RULE]
    moved = sum(abs(new.shape.duration_ms - old.shape.duration_ms) >= _VISIBLE_MS for old, new in pairs)
    dropped = sum(not new.counted for _, new in pairs)
    if not (moved or dropped):
        return None
    return RuleChange(len(pairs), moved, dropped, by_todays_rule(muscle).means["duration_ms"])


def by_todays_rule(muscle: Muscle) -> Muscle:
    """With only its accepted units. One that was accepted against today's rule is the clinician's choice, and stays."""

    def remeasured(site: Site) -> Site:
        units: list[MotorUnit] = []
        for unit in site.findings.units:
            if unit.verdict == "accepted" and ((new := unit.remeasured()) is unit or new.counted):
                units.append(new)
        return dataclasses.replace(site, findings=dataclasses.replace(site.findings, units=tuple(units)))

    return dataclasses.replace(muscle, sites=tuple(map(remeasured, muscle.sites)))
