"""From needle records to a cohort of profiled subjects, on all cores and with a cache."""

import functools
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from emgstudio.errors import EmgStudioError, InputError
from emgstudio.files.access import PathLike
from emgstudio.files.hints import Hints
from emgstudio.log import report_bug
from emgstudio.needle.classification.cohort import Cohort, ProfiledRecord, Skipped, Subject
from emgstudio.needle.classification.features.profile import Profile, muap_traits, profile_recording
from emgstudio.needle.classification.features.traits import RECIPE
from emgstudio.needle.editing.findings import Findings
from emgstudio.needle.examination.study import Site
from emgstudio.progress import Cancelled, Progress
from emgstudio.workflows.cache import cache_folder, cached
from emgstudio.workflows.parallel import in_parallel
from emgstudio.workflows.records import ReadOptions, Record, into_sites, read_records, recording_of, with_subjects
from emgstudio.workflows.sites import checksum

Outcome = tuple[ProfiledRecord, tuple[str, ...]] | EmgStudioError


def read_cohort(
    source: PathLike | Iterable[Record],
    *,
    name: str = "",
    muscle: str = "",
    rate_hz: float | None = None,
    unit: str | None = None,
    channels: Sequence[str] | None = None,
    hints: Hints | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Cohort:
    """Measure needle records for a classifier, and pool them by subject. The measures are cached.

    Parameters
    ----------
    source
        Some `Record` objects, or the file of a manifest, a study or a recording.
    name
        What reports call the cohort.
    muscle
        The muscle, where a file names none.
    rate_hz
        The sampling rate in hertz, where a file omits it.
    unit
        The unit of the samples, such as ``"uV"``, where a file omits it.
    channels
        The channels to read from each file, by name.
    hints
        A file's layout, where the program cannot tell it.
    scheduler
        The address of a Dask cluster to work on, over the network. Without it, this computer does the work.
    progress
        Follows the work, and can cancel it.

    Returns
    -------
    Cohort
        The subjects. A record that cannot be used is named in its `skipped`.
    """
    if isinstance(source, str | os.PathLike):
        name, source = name or _name_of(Path(source)), read_records(Path(source), muscle)
    given, name = list(source), name or "The records"
    records = with_subjects(given)
    labels = _labels(records, name)
    records, failures = into_sites(records)
    work = functools.partial(
        _profile, reading=ReadOptions(rate_hz, unit, channels, hints), folder=cache_folder("profiles")
    )
    profiled: dict[str, list[ProfiledRecord]] = {}
    warnings: dict[str, list[str]] = {subject: [] for subject in labels}
    outcomes = in_parallel(work, records, "Measuring", progress or Progress(), scheduler)
    for record, outcome in zip(records, outcomes, strict=True):
        if isinstance(outcome, EmgStudioError):
            failures.append((Skipped(record.name, record.subject, str(outcome)), outcome))
        elif all(each.checksum != outcome[0].checksum for each in profiled.setdefault(record.subject, [])):
            profiled[record.subject].append(outcome[0])
            warnings[record.subject] += outcome[1]
    if not profiled:
        raise _nothing_usable(name, [error for _, error in failures])
    skipped = tuple(each for each, _ in failures)
    for each in skipped:
        warnings[each.subject].append(each.message)
    general = [each.message for each in skipped]
    if len(given) > 1 and any(record.label and not record.subject for record in given):
        general.append(
            "Records without a subject count as a person each. If some share one, the accuracy is overstated: "
            "name the subjects."
        )
    subjects = (Subject(each, labels[each], tuple(own), tuple(warnings[each])) for each, own in profiled.items())
    return Cohort(name, tuple(subjects), skipped, tuple(general))


def _name_of(path: Path) -> str:
    return f"{path.resolve().parent.name}/{path.name}" if path.stem.casefold() == "manifest" else path.name


def _labels(records: Sequence[Record], name: str) -> dict[str, str | None]:
    labels: dict[str, str | None] = {}
    for record in records:
        known = labels[record.subject] = labels.get(record.subject) or record.label
        if record.label and record.label != known:
            raise InputError(
                f"{name} labels {record.subject} both {known} and {record.label}. A subject has one label: "
                "mend it, or remove one of the records."
            )
    return labels


def _nothing_usable(name: str, errors: Sequence[EmgStudioError]) -> EmgStudioError:
    if not errors:
        return InputError(f"{name} holds no records. Give at least one.")
    if len(errors) > 1:
        errors[0].args = (f"None of the {len(errors)} records of {name} can be used. The first: {errors[0]}",)
    return errors[0]


def _profile(record: Record, progress: Progress, reading: ReadOptions, folder: Path) -> Outcome:
    site = record.source if isinstance(record.source, Site) else None
    reviewed = site.findings if site and site.findings.edits else None
    try:
        recording = recording_of(record, reading)
        fingerprint = checksum(recording.microvolts())
        depends_on = [RECIPE, fingerprint, recording.rate_hz, reviewed and _review_of(reviewed)]
        profile = Profile(**cached(folder, depends_on, lambda: vars(profile_recording(recording, reviewed, progress))))
    except EmgStudioError as error:
        return error
    except Cancelled:
        raise
    except Exception as error:  # One odd record must not cost a night's batch.
        return InputError(report_bug(error))
    warnings = recording.warnings
    if recording.channel_count > 1:
        warnings += (f"Of the {recording.channel_count} channels of {recording.name}, only the first was used.",)
    judged = None
    if site:
        offered = [unit for unit in site.findings.units if unit.counted or unit.verdict == "accepted"]
        judged = tuple((unit.verdict, muap_traits(unit)) for unit in offered)
    return ProfiledRecord(record.name, record.muscle, fingerprint, profile, recording.simulated, judged), warnings


def _review_of(findings: Findings) -> list[object]:
    units = [(unit.firings_s.tolist(), unit.verdict, unit.remarks.markers_ms) for unit in findings.units]
    return [findings.excluded_s, units]
