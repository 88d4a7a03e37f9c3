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
    """One needle position in a muscle. `analyse_site` makes it, and `open_site` opens it for editing.

    Attributes
    ----------
    muscle
        The muscle's name.
    findings
        The `Findings` there, with their edits.
    link
        Internal: how to read the recording again.
    """

    muscle: str
    link: RecordingLink
    findings: Findings


@dataclass(frozen=True)
class Muscle:
    name: str
    sites: tuple[Site, ...] = field(repr=False)
    age: int | None = None
    """The patient's, in years."""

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
    """One patient's needle examination. It is immutable, so each change returns a new study.

    Parameters
    ----------
    sites
        The needle positions, which are numbered from 1.
    details
        Who was examined, when and by whom. `annotate` sets them.
    conclusion
        The clinician's own words.
    limits
        A copy of the reference limits, so that the report can be made again as it was.

    Attributes
    ----------
    muscles
        The sites by muscle. Each has a `name`, its `accepted` units, and the `means` of their measures by key.

    Examples
    --------
    >>> import emgstudio
    >>> site = emgstudio.analyse_site(emgstudio.simulate_needle(duration_s=3).recording, "Biceps")
    >>> study = emgstudio.Study().add(site).update(1, findings=emgstudio.open_site(site).accept([1, 2]))
    >>> emgstudio.save_study(study, "visit.emgstudy")
    >>> [(muscle.name, len(muscle.accepted)) for muscle in emgstudio.load_study("visit.emgstudy").muscles]
    [('Biceps', 2)]
    """

    sites: tuple[Site, ...] = ()
    details: Details = field(default_factory=Details, repr=False)
    conclusion: str = field(default="", repr=False)
    limits: Limits = field(default_factory=Limits, repr=False)

    @property
    def muscles(self) -> list[Muscle]:
        by_name: dict[str, list[Site]] = {}
        for site in self.sites:
            by_name.setdefault(site.muscle.casefold(), []).append(site)
        return [Muscle(sites[0].muscle, tuple(sites), self.details.age) for sites in by_name.values()]

    def site(self, number: int) -> Site:
        """Look up a site.

        Parameters
        ----------
        number
            The site's number, from 1.

        Returns
        -------
        Site
            The site with that number.
        """
        if not 1 <= number <= len(self.sites):
            choices = f"Choose from 1 to {len(self.sites)}." if self.sites else "Add a site first."
            raise SettingError(f"The study has no site {number}. {choices}")
        return self.sites[number - 1]

    def add(self, site: Site) -> Study:
        """Add a site after the others.

        Parameters
        ----------
        site
            As `analyse_site` gives it.

        Returns
        -------
        Study
            The changed copy.
        """
        return self.with_sites((*self.sites, dataclasses.replace(site, muscle=muscle_name(site.muscle))))

    def remove(self, number: int) -> Study:
        """Take a site out. Those after it move up.

        Parameters
        ----------
        number
            The site's number, from 1.

        Returns
        -------
        Study
            The changed copy.
        """
        self.site(number)
        return self.with_sites(self.sites[: number - 1] + self.sites[number:])

    def update(self, number: int, *, findings: Findings | None = None, muscle: str | None = None) -> Study:
        """Change a site.

        Parameters
        ----------
        number
            The site's number, from 1.
        findings
            An edited decomposition of that site.
        muscle
            Another name for its muscle.

        Returns
        -------
        Study
            The changed copy.
        """
        site = self.site(number)
        site = Site(site.muscle if muscle is None else muscle_name(muscle), site.link, findings or site.findings)
        return self.with_sites((*self.sites[: number - 1], site, *self.sites[number:]))

    def annotate(self, *, conclusion: str | None = None, limits: Limits | None = None, **details: str) -> Study:
        """Set the conclusion, the reference limits or the patient's details. What is not given stays.

        Parameters
        ----------
        conclusion
            The clinician's own words.
        limits
            The reference limits to compare each muscle with.
        **details
            Any of `name`, `patient_id`, `born`, `sex`, `examined`, `examiner`, `clinic` and `reason`. Dates are written
            as 1970-12-31.

        Returns
        -------
        Study
            The changed copy.
        """
        return Study(
            self.sites,
            dataclasses.replace(self.details, **details),
            self.conclusion if conclusion is None else conclusion,
            self.limits if limits is None else limits,
        )

    def with_sites(self, sites: Iterable[Site]) -> Study:
        return dataclasses.replace(self, sites=tuple(sites))
