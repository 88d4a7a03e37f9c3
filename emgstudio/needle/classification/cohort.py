"""Subjects, each with the profiles of their recordings, and how those are pooled."""

import statistics
from dataclasses import dataclass, field

import numpy as np

from emgstudio.needle.classification.features.profile import AR_ORDER, Profile
from emgstudio.needle.classification.features.traits import RECIPE, TRAITS, traits_of
from emgstudio.needle.measures.motor_unit import Verdict
from emgstudio.recording import Samples

SILENT_UV = 30.0
"""A pattern under this is a muscle at rest."""

FULL = 0.07
"""The fullness from which units can no longer be told apart with confidence."""

_TINY = 1e-12
_EFFORTS = (0.035, 0.12)
"""The range of fullness over which the effect of effort is known."""
_HALF_TRUST_UNITS = 3

Muap = dict[str, float | None]


@dataclass(frozen=True)
class ProfiledRecord:
    name: str
    muscle: str
    """Empty where it is not known."""
    checksum: str
    profile: Profile = field(repr=False)
    simulated: bool = False
    judged: tuple[tuple[Verdict | None, Muap], ...] | None = field(default=None, repr=False)
    """For a site of a study: its accepted and its counted units, each with its verdict."""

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
    def in_study(self) -> bool:
        return all(record.judged is not None for record in self.records)

    @property
    def accepted(self) -> list[Muap]:
        return [muap for record in self.records for verdict, muap in record.judged or () if verdict == "accepted"]

    @property
    def muaps(self) -> list[Muap]:
        """Of a study the accepted units, or with none, those that are offered. Of a recording, the counted ones."""
        offered = [muap for record in self.records for verdict, muap in record.judged or () if verdict is None]
        counted = [muap for record in self.active if record.judged is None for muap in record.profile.muaps]
        return (self.accepted or offered) + counted

    @property
    def units(self) -> list[Muap]:
        """All that were found, however distant."""
        return [unit for record in self.active for unit in record.profile.units]

    @property
    def simulated(self) -> bool:
        return any(record.simulated for record in self.records)

    @property
    def effort(self) -> float:
        """The logarithm of the pattern's fullness, from that at which it is full."""
        return float(np.clip(self.pattern_log("fullness"), *np.log(_EFFORTS)) - np.log(FULL))

    def pattern_log(self, name: str) -> float:
        offset = TRAITS[name].offset if name in TRAITS else _TINY
        return float(np.mean([np.log(record.profile.pattern[name] + offset) for record in self.active]))

    def trait_logs(self, recipe: int = RECIPE) -> list[float]:
        """The logarithm of each trait at one effort, or NaN. A mean does not tell how many records there were."""
        unit_log = self._first_unit_log if recipe == 1 else self._muap_log
        return [
            (unit_log(name) if trait.of_units else self.pattern_log(name)) - trait.effort * self.effort
            for name, trait in traits_of(recipe).items()
        ]

    def rows(self, features: str, recipe: int = RECIPE) -> Samples:
        """What a classifier takes: one row of `traits` and the trust in units, or a row of `ar` for each template."""
        if features == "ar":
            return np.reshape([row for record in self.active for row in record.profile.ar_rows], (-1, AR_ORDER))
        count = len(self.muaps)
        trust = self._first_trust() if recipe == 1 else count / (count + _HALF_TRUST_UNITS)
        return np.array([[*self.trait_logs(recipe), trust]])

    def _muap_log(self, name: str) -> float:
        values = [value for muap in self.muaps if (value := muap[name]) is not None]
        return float(np.log(statistics.fmean(values))) if any(values) else np.nan

    def _first_unit_log(self, name: str) -> float:
        known = np.array([(unit[name], unit["weight"]) for unit in self.units if unit[name] and unit["weight"]])
        return float(np.average(np.log(known[:, 0]), weights=known[:, 1])) if len(known) else np.nan

    def _first_trust(self) -> float:
        """It rises with the units' number and quality, and falls in a full pattern unless reviewed."""
        weight = sum(unit["weight"] or 0 for unit in self.units)
        clearness = [
            1 if each.profile.reviewed else 1 / (1 + (each.profile.pattern["fullness"] / FULL) ** 6)
            for each in self.active
        ]
        return weight / (weight + 1) * float(np.mean(clearness))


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
