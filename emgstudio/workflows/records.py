"""Needle records: the recordings and reviewed sites that a manifest, a study or a single file names."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from emgstudio.errors import EmgStudioError, InputError
from emgstudio.files.access import PathLike
from emgstudio.files.hints import Hints
from emgstudio.files.native import emgstudy
from emgstudio.files.readers import read
from emgstudio.files.tables.manifest import is_manifest, read_manifest
from emgstudio.needle.classification.cohort import Skipped
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE
from emgstudio.needle.examination.study import Site, Study
from emgstudio.recording import Recording
from emgstudio.workflows.sites import read_link


@dataclass(frozen=True)
class Record:
    """Needle EMG for a classifier, and whose it is.

    Parameters
    ----------
    source
        A `Recording`, a `Study` or a `Site`, or the file of a recording or a study.
    subject
        The person. Without one, the record is a subject of its own.
    label
        The person's class, such as ``"normal"``, for training or testing.
    muscle
        The muscle, where the source names none.
    """

    source: PathLike | Recording | Study | Site
    subject: str = ""
    label: str | None = None
    muscle: str = ""

    @property
    def name(self) -> str:
        source = self.source
        if isinstance(source, Study):
            return "The study"
        if isinstance(source, Site):
            return source.link.name
        return source.name if isinstance(source, Recording) else Path(source).name


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read`."""

    rate_hz: float | None = None
    unit: str | None = None
    channels: Sequence[str] | None = None
    hints: Hints | None = None


def read_records(path: Path, muscle: str = "") -> list[Record]:
    """A manifest's rows, or else the file itself. `muscle` serves where they name none."""
    if path.suffix.lower() == emgstudy.SUFFIX or not is_manifest(path):
        return [Record(path, path.stem, muscle=muscle)]
    records = []
    for row in read_manifest(path):
        if row.start_s or row.stop_s is not None:
            raise InputError(
                f"Line {row.line} of {path.name} has a start or a stop, but needle records are used whole. "
                "Use the columns file, subject, label and muscle. To leave out a stretch, exclude it in a study."
            )
        records.append(Record(row.file, row.subject, row.label, row.muscle or muscle))
    return records


def with_subjects(records: Iterable[Record]) -> list[Record]:
    """Each with a subject. One that has none is named after its source, and is kept apart from its namesakes."""
    records = list(records)
    taken, named = {record.subject for record in records}, []
    for number, record in enumerate(records, 1):
        name = record.subject or (record.name if record.name not in taken else f"{record.name} ({number})")
        taken.add(name)
        named.append(dataclasses.replace(record, subject=name))
    return named


def into_sites(records: Iterable[Record]) -> tuple[list[Record], list[tuple[Skipped, EmgStudioError]]]:
    """With each study's sites in its place, and the studies that cannot be read."""
    single: list[Record] = []
    failures: list[tuple[Skipped, EmgStudioError]] = []
    for record in records:
        source = record.source
        try:
            if not isinstance(source, Recording | Study | Site) and Path(source).suffix.lower() == emgstudy.SUFFIX:
                source = emgstudy.load_study(source)
            if isinstance(source, Study) and not source.sites:
                raise InputError(f"{record.name} has no sites. Add a recording to it.")
        except InputError as error:
            failures.append((Skipped(record.name, record.subject, str(error)), error))
            continue
        for each in source.sites if isinstance(source, Study) else [source]:
            own = each.muscle if isinstance(each, Site) and each.muscle != UNNAMED_MUSCLE else ""
            single.append(dataclasses.replace(record, source=each, muscle=own or record.muscle))
    return single, failures


def recording_of(record: Record, reading: ReadOptions) -> Recording:
    source = record.source
    if isinstance(source, Study):
        raise TypeError("A study has many recordings; `into_sites` parts them.")
    if isinstance(source, Site):
        return dataclasses.replace(read_link(source.link), simulated=source.findings.simulated)
    return source if isinstance(source, Recording) else read(source, **vars(reading))
