"""An examination: needle sites, each in a muscle, with what was found there."""

from __future__ import annotations

import dataclasses
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from emgstudio.errors import SettingError
from emgstudio.needle.editing.findings import Findings, fields_of
from emgstudio.needle.examination.grading import Grading, Trace, same_muscle
from emgstudio.needle.examination.limits import Limits
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE, muscle_name
from emgstudio.needle.examination.patient import Details, check_same_patient
from emgstudio.needle.measures.motor_unit import AVERAGED, MotorUnit
from emgstudio.recording import Samples, frozen_array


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
        columns["polyphasic"] = [unit.is_polyphasic for unit in self.accepted]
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
    gradings
        Internal: what the clinician entered for each muscle. `grade` sets it, and `findings_table` shows it.
    earlier
        The accepted units and the grades of an earlier visit, or None. `annotate` sets it.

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
    gradings: tuple[Grading, ...] = field(default=(), repr=False)
    earlier: Study | None = field(default=None, repr=False)

    @property
    def muscles(self) -> list[Muscle]:
        by_name: dict[str, list[Site]] = {}
        for site in self.sites:
            by_name.setdefault(site.muscle.casefold(), []).append(site)
        return [Muscle(sites[0].muscle, tuple(sites), self.details.age) for sites in by_name.values()]

    @property
    def examined(self) -> list[Muscle]:
        """The rows of the findings table: the muscles with sites, and then those that were only graded."""
        recorded = {muscle.name.casefold(): muscle for muscle in self.muscles}
        others = [each.muscle for each in self.gradings if each.muscle.casefold() not in recorded]
        return [*recorded.values(), *(Muscle(name, (), self.details.age) for name in others)]

    @property
    def simulated(self) -> bool:
        traces = (trace for grading in self.gradings for trace in grading.traces)
        return any(site.findings.simulated for site in self.sites) or any(trace.simulated for trace in traces)

    def find_muscle(self, name: str) -> Muscle | None:
        """By this very name, or else by another spelling of the same muscle and side."""
        name, muscles = muscle_name(name), self.examined
        exact = [muscle for muscle in muscles if muscle.name.casefold() == name.casefold()]
        return next(iter(exact or [muscle for muscle in muscles if same_muscle(muscle.name, name)]), None)

    def muscle(self, name: str) -> Muscle:
        if muscle := self.find_muscle(name):
            return muscle
        names = ", ".join(muscle.name for muscle in self.examined)
        choices = f"Choose from: {names}." if names else "Add a site, or grade a muscle."
        raise SettingError(f"The study has no muscle {name!r}. {choices}")

    def grading(self, muscle: str) -> Grading:
        """An empty one where nothing has been entered."""
        name = found.name if (found := self.find_muscle(muscle)) else muscle_name(muscle)
        return next((each for each in self.gradings if each.muscle.casefold() == name.casefold()), Grading(name))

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

    def annotate(
        self,
        *,
        conclusion: str | None = None,
        limits: Limits | None = None,
        earlier: Study | None = None,
        gradings: Iterable[Grading] | None = None,
        **details: str,
    ) -> Study:
        """Set the conclusion, the reference limits, an earlier visit or the patient's details. What is not given stays.

        Parameters
        ----------
        conclusion
            The clinician's own words.
        limits
            The reference limits to compare each muscle with.
        earlier
            An earlier visit of the same patient, for the report to compare with. An empty `Study` removes it.
        gradings
            Internal.
        **details
            Any of `name`, `patient_id`, `born`, `sex`, `examined`, `examiner`, `clinic` and `reason`. Dates are written
            as 1970-12-31.

        Returns
        -------
        Study
            The changed copy.

        Raises
        ------
        InputError
            If the earlier visit is another patient's.
        """
        study = dataclasses.replace(
            self,
            details=dataclasses.replace(self.details, **details),
            conclusion=self.conclusion if conclusion is None else conclusion,
            limits=self.limits if limits is None else limits,
            gradings=self.gradings if gradings is None else tuple(gradings),
        )
        if earlier is None:
            return study
        check_same_patient(study.details, earlier.details)
        return dataclasses.replace(study, earlier=_excerpt(earlier) if earlier.examined else None)

    def grade(self, muscle: str, **grades: str | int | None) -> Study:
        """Enter grades in the findings table. A muscle that has no row gets one, and needs no recording.

        Parameters
        ----------
        muscle
            Its name, with the side.
        **grades
            Any of `insertional`, `fibrillations`, `positive_sharp_waves`, `fasciculations` and `other_discharges`; and
            `amplitude`, `duration`, `polyphasia` and `recruitment`, which overrule the measures. None clears a cell.

        Returns
        -------
        Study
            The changed copy.
        """
        return self.with_grading(self.grading(muscle).with_grades(grades))

    def move_grades(self, muscle: str, to: str | None) -> Study:
        """File a muscle's grades and traces under another name, or remove them. Its sites stay as they are.

        Parameters
        ----------
        muscle
            The name that they are under.
        to
            The other name, or None to remove them.

        Returns
        -------
        Study
            The changed copy.
        """
        moved = self.grading(self.muscle(muscle).name)
        rest = self.annotate(gradings=(each for each in self.gradings if each is not moved))
        return rest if to is None else rest.with_grading(rest.grading(to).joined(moved))

    def detach(self, muscle: str, number: int) -> Study:
        """Remove a trace that `attach_signal` added.

        Parameters
        ----------
        muscle
            Its muscle's name.
        number
            Its number among that muscle's traces, from 1.

        Returns
        -------
        Study
            The changed copy.
        """
        grading = self.grading(self.muscle(muscle).name)
        traces = grading.traces
        if not 1 <= number <= len(traces):
            choices = f"Choose from 1 to {len(traces)}." if traces else "None is attached to it."
            raise SettingError(f"{grading.muscle} has no trace {number}. {choices}")
        return self.with_grading(dataclasses.replace(grading, traces=traces[: number - 1] + traces[number:]))

    def with_grading(self, grading: Grading) -> Study:
        name = grading.muscle.casefold()
        checksums = tuple(site.link.checksum for site in self.sites if site.muscle.casefold() == name)
        by_name = {each.muscle.casefold(): each for each in self.gradings}
        return self.annotate(gradings=(by_name | {name: dataclasses.replace(grading, graded_with=checksums)}).values())

    def with_sites(self, sites: Iterable[Site]) -> Study:
        study = dataclasses.replace(self, sites=tuple(sites))
        gradings = list(study.gradings)
        for place, grading in enumerate(gradings):
            name = study._evident_name(grading)
            is_free = all(other.muscle.casefold() != name.casefold() for other in gradings)
            traces = tuple(map(study._with_polarity_of_its_site, grading.traces))
            gradings[place] = dataclasses.replace(grading, muscle=name if is_free else grading.muscle, traces=traces)
        return dataclasses.replace(study, gradings=tuple(gradings))

    def renamed_to(self, grading: Grading) -> list[str]:
        """The names that its recordings have now, if they have all left the muscle that it is filed under."""
        names = dict.fromkeys(site.muscle for site in self.sites if site.link.checksum in grading.graded_with)
        return [] if any(same_muscle(name, grading.muscle) for name in names) else list(names)

    def _evident_name(self, grading: Grading) -> str:
        """Grades follow a new spelling, and a first name. Only the clinician knows if they belong to another muscle."""
        if grading.muscle == UNNAMED_MUSCLE and len(names := self.renamed_to(grading)) == 1:
            return names[0]
        if any(site.muscle.casefold() == grading.muscle.casefold() for site in self.sites):
            return grading.muscle
        return next((site.muscle for site in self.sites if same_muscle(site.muscle, grading.muscle)), grading.muscle)

    def _with_polarity_of_its_site(self, trace: Trace) -> Trace:
        site = next((site for site in self.sites if site.link.checksum == trace.checksum), None)
        if site is None or site.findings.inverted == trace.inverted:
            return trace
        return dataclasses.replace(trace, inverted=site.findings.inverted)


def _excerpt(visit: Study) -> Study:
    """Only what a comparison needs, so that a study does not grow with each visit."""

    def excerpt(site: Site) -> Site:
        findings = Findings(**fields_of(site.findings))
        accepted = tuple(unit for unit in findings.units if unit.verdict == "accepted")
        bare = dataclasses.replace(findings, units=accepted, candidates_s=frozen_array([]), edits=(), automatic=None)
        link = dataclasses.replace(site.link, path=None, samples=None)
        return Site(site.muscle, link, bare)

    gradings = tuple(dataclasses.replace(each, traces=()) for each in visit.gradings)
    return Study(tuple(map(excerpt, visit.sites)), visit.details, gradings=gradings)
