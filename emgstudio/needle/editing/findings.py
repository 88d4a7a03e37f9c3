"""What was found in one recording, apart from the recording itself. A study stores this."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field
from typing import Any

from emgstudio.errors import SettingError
from emgstudio.needle.measures.motor_unit import MotorUnit
from emgstudio.needle.measures.turns_amplitude import TurnsAmplitude
from emgstudio.needle.preprocessing.signal import Stretch
from emgstudio.needle.settings import NeedleSettings
from emgstudio.recording import Samples

NO_UNITS = (
    "No motor units were found: no shape repeats. Check the unit of measure, move the needle until the potentials are "
    "sharp, and record several seconds at slight effort."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    settings: NeedleSettings = field(repr=False)
    candidates_s: Samples = field(repr=False)
    activity: TurnsAmplitude
    units: tuple[MotorUnit, ...] = ()
    explained: float = 0.0
    """The share of the sharpened signal's energy that the units explain."""
    next_id: int = 1
    """Ids are never reused, so that a number always means the same unit."""
    excluded_s: tuple[Stretch, ...] = ()
    edits: tuple[str, ...] = ()
    """What was done since the automatic result, in words."""
    automatic: Findings | None = field(default=None, repr=False)
    """The result before any edit, or None if this is it."""
    hum_hz: int | None = None
    simulated: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def firings_s(self) -> dict[int, Samples]:
        """Each unit's firing times, by its id."""
        return {unit.id: unit.firings_s for unit in self.units}

    def unit(self, unit_id: int) -> MotorUnit:
        for unit in self.units:
            if unit.id == unit_id:
                return unit
        present = ", ".join(str(unit.id) for unit in self.units) or "none"
        raise SettingError(f"There is no unit {unit_id}. The units are: {present}.")


def fields_of(findings: Findings) -> dict[str, Any]:
    """Its fields by name, without the signal of a decomposition."""
    return {each.name: getattr(findings, each.name) for each in dataclasses.fields(Findings)}
