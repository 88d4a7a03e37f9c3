"""A decomposition is a value: each edit returns a new one."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from emgstudio.errors import SettingError
from emgstudio.needle.settings import NeedleSettings
from emgstudio.needle.signal import NeedleSignal
from emgstudio.needle.unit import MotorUnit
from emgstudio.recording import Samples

_FARTHEST_SHIFT_S = 0.003
_SAME_FIRING_S = 0.001


@dataclass(frozen=True, eq=False)
class Decomposition:
    signal: NeedleSignal = field(repr=False)
    settings: NeedleSettings
    candidates_s: Samples = field(repr=False)
    units: tuple[MotorUnit, ...]
    next_id: int
    """Ids are never reused, so that a number always means the same firings."""
    warnings: tuple[str, ...] = ()

    @property
    def simulated(self) -> bool:
        return self.signal.simulated

    @property
    def firings_s(self) -> dict[int, Samples]:
        """Each unit's firing times, by its id."""
        return {unit.id: unit.firings_s for unit in self.units}

    def discard(self, ids: Iterable[int]) -> Decomposition:
        dropped = self._find(ids)
        return dataclasses.replace(self, units=tuple(unit for unit in self.units if unit not in dropped))

    def merge(self, ids: Iterable[int]) -> Decomposition:
        """One unit with a new id in place of those given, lined up with the one that fires most."""
        parts = self._find(ids)
        if len(parts) < 2:
            raise SettingError(f"Merging takes at least two units, but {len(parts)} was given. Choose more.")
        main = max(parts, key=lambda unit: len(unit.firings_s))
        firings_s = np.sort(np.concatenate([unit.firings_s + self._shift_s(unit, main) for unit in parts]))
        firings_s = np.clip(firings_s, 0, self.signal.duration_s)
        firings_s = firings_s[np.diff(firings_s, prepend=-np.inf) > _SAME_FIRING_S]
        merged = MotorUnit.from_firings(self.next_id, firings_s, self.signal)
        units = tuple(merged if unit is main else unit for unit in self.units if unit is main or unit not in parts)
        return dataclasses.replace(self, units=units, next_id=self.next_id + 1)

    def _shift_s(self, unit: MotorUnit, reference: MotorUnit) -> float:
        """Clusters of one unit can be centred on different peaks, and would blur each other's average."""
        reach = self.signal.to_samples(_FARTHEST_SHIFT_S)
        likeness = np.correlate(np.pad(unit.template_uv, reach), reference.template_uv, mode="valid")
        return (int(likeness.argmax()) - reach) / self.signal.rate_hz

    def _find(self, ids: Iterable[int]) -> list[MotorUnit]:
        wanted = set(ids)
        present = [unit.id for unit in self.units]
        if unknown := wanted.difference(present):
            raise SettingError(
                f"There is no unit {min(unknown)}. The units are: {', '.join(map(str, present)) or 'none'}."
            )
        return [unit for unit in self.units if unit.id in wanted]
