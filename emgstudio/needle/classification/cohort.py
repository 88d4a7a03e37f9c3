"""Subjects, each with the profiles of their recordings, and how those are pooled."""

import functools
from dataclasses import dataclass, field

import numpy as np

from emgstudio.needle.classification.features.profile import AR_ORDER, Profile
from emgstudio.needle.classification.features.traits import TRAITS, UNIT_TRAITS
from emgstudio.needle.measures.motor_unit import GRADES
from emgstudio.recording import Samples

SILENT_UV = 30.0
"""A pattern under this is a muscle at rest."""

FULL = 0.07
"""The fullness from which units can no longer be told apart with confidence."""

_TINY = 1e-12
_TRUSTED_WEIGHT = GRADES["fair"] ** 2


@dataclass(frozen=True)
class ProfiledRecord:
    name: str
    muscle: str
    """Empty where it is not known."""
    checksum: str
    profile: Profile = field(repr=False)
    simulated: bool = False

    @property
    def is_silent(self) -> bool:
        return self.profile.pattern["envelope_uv"] < SILENT_UV


@dataclass(frozen=True)
class Subject:
    name: str
    label: str | None
    records: tuple[ProfiledRecord, ...] = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def active(self) -> list[ProfiledRecord]:
        """The records that count: those with activity, if there are any."""
        return [record for record in self.records if not record.is_silent] or list(self.records)

    @property
    def units(self) -> list[dict[str, float | None]]:
        return [unit for record in self.active for unit in record.profile.units]

    @property
    def trusted_units(self) -> int:
        return sum((unit["weight"] or 0) >= _TRUSTED_WEIGHT for unit in self.units)

    @property
    def simulated(self) -> bool:
        return any(record.simulated for record in self.records)

    def pattern_log(self, name: str) -> float:
        offset = TRAITS[name].offset if name in TRAITS else _TINY
        return float(np.mean([np.log(record.profile.pattern[name] + offset) for record in self.active]))

    @functools.cached_property
    def trait_logs(self) -> Samples:
        """The mean logarithm of each of `TRAITS`, or NaN. A mean does not tell how many records there were."""
        return np.array([self._unit_log(name) if name in UNIT_TRAITS else self.pattern_log(name) for name in TRAITS])

    @property
    def trust_in_units(self) -> float:
        """From 0 to 1. It rises with the units' number and quality, and falls in a full pattern unless reviewed."""
        weight = sum(unit["weight"] or 0 for unit in self.units)
        clearness = [
            1 if each.profile.reviewed else 1 / (1 + (each.profile.pattern["fullness"] / FULL) ** 6)
            for each in self.active
        ]
        return weight / (weight + 1) * float(np.mean(clearness))

    def rows(self, features: str) -> Samples:
        """What a classifier takes: one row of `traits` and the trust in units, or a row of `ar` for each template."""
        if features == "traits":
            return np.append(self.trait_logs, self.trust_in_units)[None]
        return np.reshape([row for record in self.active for row in record.profile.ar_rows], (-1, AR_ORDER))

    def _unit_log(self, name: str) -> float:
        known = np.array([(unit[name], unit["weight"]) for unit in self.units if unit[name] and unit["weight"]])
        return float(np.average(np.log(known[:, 0]), weights=known[:, 1])) if len(known) else np.nan


@dataclass(frozen=True)
class Skipped:
    file: str
    subject: str
    reason: str

    @property
    def message(self) -> str:
        return f"{self.file} is left out. {self.reason}"


@dataclass(frozen=True)
class Cohort:
    """The measured subjects that a needle classifier is trained on or asked about. `read_cohort` makes it.

    Attributes
    ----------
    name
        What reports call it.
    skipped
        The records that could not be used, each with its `file`, `subject` and `reason`.
    warnings
        What to beware of, in words.
    subjects
        Internal: the people, with their measures.
    """

    name: str
    subjects: tuple[Subject, ...]
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def simulated(self) -> bool:
        return any(subject.simulated for subject in self.subjects)
