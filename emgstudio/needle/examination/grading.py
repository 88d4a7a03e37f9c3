"""What the clinician enters in the findings table: grades on its scales, and traces that show what was seen."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass, field

from emgstudio.errors import SettingError
from emgstudio.needle.examination.muscle_names import muscle_kind, side_of
from emgstudio.recording import Samples


@dataclass(frozen=True)
class Scale:
    title: str
    grades: tuple[str, ...]
    """The normal one first."""
    combines: bool = False
    """Whether several abnormal grades can hold at once. Commas then part them."""

    @property
    def normal(self) -> str:
        return self.grades[0]

    def read(self, typed: object) -> str:
        """As it is stored. Case does not count, and 2 stands for 2+."""
        words = [" ".join(word.casefold().split()) for word in str(typed).split(",")]
        chosen = {f"{word}+" if f"{word}+" in self.grades else word for word in words}
        if not chosen <= set(self.grades) or (len(chosen) > 1 and (self.normal in chosen or not self.combines)):
            several = ", or several discharges with commas between them" if self.combines else ""
            raise SettingError(f"'{self.title}' cannot be {typed!r}. Choose one of: {', '.join(self.grades)}{several}.")
        return ", ".join(grade for grade in self.grades if grade in chosen)


_PLUSES = ("0", "1+", "2+", "3+", "4+")
AT_REST = {
    "insertional": Scale("Insertional activity", ("normal", "increased", "decreased")),
    "fibrillations": Scale("Fibrillations", _PLUSES),
    "positive_sharp_waves": Scale("Positive sharp waves", _PLUSES),
    "fasciculations": Scale("Fasciculations", _PLUSES),
    "other_discharges": Scale(
        "Other discharges", ("none", "myotonic", "complex repetitive", "myokymic", "neuromyotonic"), combines=True
    ),
}
"""The columns that only the clinician fills."""
ON_EFFORT = {
    "amplitude": Scale("MUAP amplitude", ("normal", "low", "high", "mixed")),
    "duration": Scale("MUAP duration", ("normal", "short", "long", "mixed")),
    "polyphasia": Scale("Polyphasia", ("normal", "increased")),
    "recruitment": Scale("Recruitment", ("normal", "reduced", "early")),
}
"""The columns that the measures fill, unless the clinician overrules them."""
SCALES = AT_REST | ON_EFFORT


@dataclass(frozen=True, eq=False)
class Trace:
    """A stretch of filtered signal that the study holds itself, so that it outlives its recording."""

    samples_uv: Samples = field(repr=False)
    rate_hz: float
    start_s: float
    recording: str
    checksum: str
    """Of the whole recording, by which it follows the polarity of that recording's site."""
    caption: str = ""
    inverted: bool = False
    simulated: bool = False

    @property
    def duration_s(self) -> float:
        return len(self.samples_uv) / self.rate_hz


@dataclass(frozen=True)
class Grading:
    muscle: str
    grades: Mapping[str, str] = field(default_factory=dict)
    """By the key of the column."""
    traces: tuple[Trace, ...] = ()
    graded_with: tuple[str, ...] = ()
    """The checksums of the muscle's recordings at the last entry, which show where they went if they are renamed."""

    def with_grades(self, typed: Mapping[str, object]) -> Grading:
        """None or an empty text clears a cell."""
        if unknown := [column for column in typed if column not in SCALES]:
            raise SettingError(f"The findings table has no column {unknown[0]!r}. Choose from: {', '.join(SCALES)}.")
        wanted = {**self.grades, **typed}
        grades = {key: scale.read(wanted[key]) for key, scale in SCALES.items() if wanted.get(key) not in (None, "")}
        return dataclasses.replace(self, grades=grades)

    def joined(self, other: Grading) -> Grading:
        for column, grade in other.grades.items():
            if self.grades.get(column, grade) != grade:
                raise SettingError(
                    f"'{SCALES[column].title}' is {grade} in {other.muscle}, but {self.grades[column]} in "
                    f"{self.muscle}. Clear one of the two, and move the grades again."
                )
        return dataclasses.replace(self.with_grades(other.grades), traces=self.traces + other.traces)


def same_muscle(name: str, other: str) -> bool:
    """On the same side, however it is spelled."""
    return _kind_and_side(name) == _kind_and_side(other)


@functools.lru_cache(maxsize=1024)  # The window asks about every pair of rows at each key.
def _kind_and_side(name: str) -> tuple[str, str | None]:
    return muscle_kind(name), side_of(name)
