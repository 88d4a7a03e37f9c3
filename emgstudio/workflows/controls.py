"""Reference limits from the files of a lab's healthy controls."""

import dataclasses
import functools
from collections.abc import Iterable, Sequence
from pathlib import Path

from emgstudio.errors import EmgStudioError, InputError
from emgstudio.files.access import PathLike
from emgstudio.files.hints import Hints
from emgstudio.needle.classification.classes import kind_of
from emgstudio.needle.examination.control_limits import build_limits
from emgstudio.needle.examination.limits import Limits
from emgstudio.needle.examination.study import Site, Study
from emgstudio.progress import Progress
from emgstudio.workflows.parallel import in_parallel
from emgstudio.workflows.records import ReadOptions, Record, into_sites, read_records, recording_of, with_subjects
from emgstudio.workflows.sites import analyse_site

_UNREVIEWED = (
    "Recordings that are not in a study were not reviewed, so all their counted units were used, with the automatic "
    "markers."
)


def limits_from_files(
    paths: Iterable[PathLike],
    *,
    source: str = "Own controls",
    rate_hz: float | None = None,
    unit: str | None = None,
    channels: Sequence[str] | None = None,
    hints: Hints | None = None,
    progress: Progress | None = None,
) -> Limits:
    """Build reference limits from the files of healthy controls.

    Parameters
    ----------
    paths
        Each is one control's study, or a manifest of studies or recordings. Rows with a disease are left out.
    source
        What reports call these limits.
    rate_hz
        The sampling rate in hertz, where a file omits it.
    unit
        The unit of the samples, such as ``"uV"``, where a file omits it.
    channels
        The channels to read from each file, by name.
    hints
        A file's layout, where the program cannot tell it.
    progress
        Follows the work, and can cancel it.

    Returns
    -------
    Limits
        As `build_limits` gives them. In a recording that was not reviewed, all counted units are used.
    """
    listed = []
    for path in dict.fromkeys(Path(path).resolve() for path in paths):
        records = read_records(path)
        # Two controls' studies may well have the same name, in two folders.
        listed += [Record(path)] if records[0].source == path else records
    healthy = [record for record in listed if kind_of(record.label or "normal") == "normal"]
    records, failures = into_sites(with_subjects(healthy))
    diseased = len(listed) - len(healthy)
    warnings = [f"Left out, as they are not labelled normal: {diseased} records."] if diseased else []
    warnings += [skipped.message for skipped, _ in failures]
    studies: dict[str, Study] = {}
    seen: set[str] = set()
    work = functools.partial(_site, reading=ReadOptions(rate_hz, unit, channels, hints))
    for record, site in zip(records, in_parallel(work, records, "Finding units", progress or Progress()), strict=True):
        if isinstance(site, EmgStudioError):
            warnings.append(f"{record.name} is left out. {site}")
        elif site.link.checksum in seen:
            warnings.append(f"{record.name} is listed twice, and counts once.")
        else:
            seen.add(site.link.checksum)
            studies[record.subject] = studies.get(record.subject, Study()).add(site)
    unreviewed = any(not isinstance(record.source, Site) for record in records)
    try:
        limits = build_limits(studies, f"{source}, units not reviewed" if unreviewed else source)
    except InputError as error:
        raise InputError(" ".join([str(error), *warnings[:3]])) from error
    if unreviewed:
        warnings.append(_UNREVIEWED)
    return Limits(limits.rows, (*warnings, *limits.warnings))


def _site(record: Record, progress: Progress, reading: ReadOptions) -> Site | EmgStudioError:
    if isinstance(record.source, Site):
        return dataclasses.replace(record.source, muscle=record.muscle)
    try:
        site = analyse_site(recording_of(record, reading), record.muscle, progress=progress)
    except EmgStudioError as error:
        return error
    units = tuple(
        dataclasses.replace(unit, remarks=dataclasses.replace(unit.remarks, verdict="accepted"))
        if unit.counted
        else unit
        for unit in site.findings.units
    )
    link = dataclasses.replace(site.link, samples=None)
    return Site(site.muscle, link, dataclasses.replace(site.findings, units=units))
