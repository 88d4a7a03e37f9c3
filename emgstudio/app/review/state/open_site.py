"""A site while the window is open."""

import weakref
from dataclasses import dataclass, field

from emgstudio.app.common.state.recordings import Opened
from emgstudio.app.review.state.history import History
from emgstudio.needle.editing.findings import Findings
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE
from emgstudio.needle.examination.study import RecordingLink
from emgstudio.needle.measures.motor_unit import MotorUnit
from emgstudio.needle.settings import NeedleSettings

_outdated: weakref.WeakKeyDictionary[MotorUnit, bool] = weakref.WeakKeyDictionary()


@dataclass(eq=False)
class Batch:
    """Recordings that came in together, and so are named together."""

    is_work: bool = False
    """Whether they were recorded or added on purpose, and not only opened for a look."""
    inherited: str = UNNAMED_MUSCLE
    """The muscle that was being examined when they came."""
    muscles: dict[str, str] = field(default_factory=dict)
    """The names that the clinician gave, by what the files state."""


@dataclass(eq=False)
class OpenSite:
    muscle: str
    link: RecordingLink
    history: History[Findings]
    sorted_with: NeedleSettings
    """The settings of the latest analysis, which an undo does not take back."""
    kept: bool = False
    """An untouched site gives way to another channel or another reading of its file."""
    opened: Opened | None = None
    channel: int = 0
    batch: Batch = field(default_factory=Batch)

    @property
    def findings(self) -> Findings:
        return self.history.current

    @property
    def next_id(self) -> int:
        """An id that an undone edit took stays taken."""
        return self.history.highest(lambda findings: findings.next_id)


def is_outdated(unit: MotorUnit) -> bool:
    """Whether today's rule would measure it otherwise than the one that it was stored with."""
    if unit not in _outdated:
        _outdated[unit] = unit.remeasured().measures != unit.measures
    return _outdated[unit]


def measure_ahead(findings: Findings) -> None:
    """Units keep what they have computed, so a job calls this to spare the thread that draws them."""
    for unit in findings.units:
        _ = unit.counted, is_outdated(unit)
