"""An examination: needle sites, each in a muscle, with what was found there."""

from __future__ import annotations

import dataclasses
import statistics
from dataclasses import dataclass, field
from pathlib import Path

from emgstudio.errors import SettingError
from emgstudio.needle.findings import Findings
from emgstudio.needle.unit import MotorUnit
from emgstudio.recording import Samples

UNITS_WANTED = 20
"""The accepted units that make a fair sample of a muscle."""
UNNAMED_MUSCLE = "Unnamed muscle"

_POLYPHASIC = 5
AVERAGED = (
    "amplitude_uv",
    "duration_ms",
    "area_uv_ms",
    "thickness_ms",
    "size_index",
    "phases",
    "turns",
    "rise_time_ms",
    "firing_rate_hz",
)


@dataclass(frozen=True, eq=False)
class Link:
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
    link: Link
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
        units = self.accepted
        columns = {name: [value for unit in units if (value := unit.measures[name]) is not None] for name in AVERAGED}
        columns["polyphasic"] = [unit.shape.phases >= _POLYPHASIC for unit in units]
        return {name: statistics.fmean(values) if values else None for name, values in columns.items()}


@dataclass(frozen=True)
class Study:
    """Sites are numbered from 1."""

    sites: tuple[Site, ...] = ()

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
        return Study((*self.sites, dataclasses.replace(site, muscle=muscle_name(site.muscle))))

    def remove(self, number: int) -> Study:
        self.site(number)
        return Study(self.sites[: number - 1] + self.sites[number:])

    def update(self, number: int, *, findings: Findings | None = None, muscle: str | None = None) -> Study:
        """With an edited decomposition of that site, or with the site in another muscle."""
        site = self.site(number)
        site = Site(site.muscle if muscle is None else muscle_name(muscle), site.link, findings or site.findings)
        return Study((*self.sites[: number - 1], site, *self.sites[number:]))


def muscle_name(typed: str) -> str:
    return " ".join(typed.split()) or UNNAMED_MUSCLE
