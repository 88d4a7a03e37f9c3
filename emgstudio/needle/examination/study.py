"""An examination: needle sites, each in a muscle, with what was found there."""

from __future__ import annotations

import dataclasses
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from emgstudio.errors import SettingError
from emgstudio.needle.editing.findings import Findings
from emgstudio.needle.examination.limits import Limits
from emgstudio.needle.examination.muscle_names import muscle_name
from emgstudio.needle.examination.patient import Details
from emgstudio.needle.measures.motor_unit import AVERAGED, MotorUnit
from emgstudio.recording import Samples

_POLYPHASIC = 5


@dataclass(frozen=True, eq=False)
class RecordingLink:
    """The channel that a site was analysed on, and how to read it again."""

    name: str
    channel: str
    rate_hz: float
    unit: str | None
    checksum: str
    path: Path | None
    samples: Samples | None = field(default=None, repr=False)
    """The channel itself, where no file holds it."""


@dataclass(frozen=True, eq=False)
class Site:
    muscle: str
    link: RecordingLink
    findings: Findings


@dataclass(frozen=True)
class Muscle:
    name: str
    sites: tuple[Site, ...] = field(repr=False)

    @property
    def accepted(self) -> list[MotorUnit]:
        return [unit for site in self.sites for unit in site.findings.units if unit.verdict == "accepted"]

    @property
    def simulated(self) -> bool:
        return any(site.findings.simulated for site in self.sites)

    @property
    def means(self) -> dict[str, float | None]:
        """Over the accepted units. `polyphasic` is the share of them with five or more phases."""
        columns = {name: self.values(name) for name in AVERAGED}
        columns["polyphasic"] = [phases >= _POLYPHASIC for phases in columns["phases"]]
        return {name: statistics.fmean(values) if values else None for name, values in columns.items()}

    @property
    def spreads(self) -> dict[str, float | None]:
        columns = {name: self.values(name) for name in AVERAGED}
        return {name: statistics.stdev(values) if len(values) > 1 else None for name, values in columns.items()}

    def values(self, measure: str) -> list[float]:
        """Of the accepted units that have this measure, in the order in which they were recorded."""
        return [value for unit in self.accepted if (value := unit.measures[measure]) is not None]


@dataclass(frozen=True)
class Study:
    """Sites are numbered from 1."""

    sites: tuple[Site, ...] = ()
    details: Details = field(default_factory=Details, repr=False)
    conclusion: str = field(default="", repr=False)
    limits: Limits = field(default_factory=Limits, repr=False)
    """A copy, so that the report can be made again as it was."""

    @property
    def muscles(self) -> list[Muscle]:
        by_name: dict[str, list[Site]] = {}
        for site in self.sites:
            by_name.setdefault(site.muscle.casefold(), []).append(site)
        return [Muscle(sites[0].muscle, tuple(sites)) for sites in by_name.values()]

    def site(self, number: int) -> Site:
        if not 1 <= number <= len(self.sites):
            choices = f"Choose from 1 to {len(self.sites)}." if self.sites else "Add a site first."
            raise SettingError(f"The study has no site {number}. {choices}")
        return self.sites[number - 1]

    def add(self, site: Site) -> Study:
        return self.with_sites((*self.sites, dataclasses.replace(site, muscle=muscle_name(site.muscle))))

    def remove(self, number: int) -> Study:
        self.site(number)
        return self.with_sites(self.sites[: number - 1] + self.sites[number:])

    def update(self, number: int, *, findings: Findings | None = None, muscle: str | None = None) -> Study:
        """With an edited decomposition of that site, or with the site in another muscle."""
        site = self.site(number)
        site = Site(site.muscle if muscle is None else muscle_name(muscle), site.link, findings or site.findings)
        return self.with_sites((*self.sites[: number - 1], site, *self.sites[number:]))

    def annotate(self, *, conclusion: str | None = None, limits: Limits | None = None, **details: str) -> Study:
        """With another conclusion, other reference limits, or other `Details` by keyword."""
        return Study(
            self.sites,
            dataclasses.replace(self.details, **details),
            self.conclusion if conclusion is None else conclusion,
            self.limits if limits is None else limits,
        )

    def with_sites(self, sites: Iterable[Site]) -> Study:
        return dataclasses.replace(self, sites=tuple(sites))
