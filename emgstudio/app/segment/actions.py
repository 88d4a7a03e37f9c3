"""The actions of Segment."""

from collections.abc import Callable

from PySide6.QtWidgets import QMainWindow

from emgstudio.app.common.actions import ANNOTATIONS, LINE, Action, choosers
from emgstudio.app.common.state.recordings import Recordings
from emgstudio.app.segment.state import SegmentState


def segment_actions(
    window: QMainWindow,
    segment: SegmentState,
    recordings: Recordings,
    retry: Callable[[], None],
    sorting_failed: Callable[[], object],
) -> list[Action]:
    opening, _ = choosers(window)
    # fmt: off
    return [
        Action("needle demo", "Try the needle demo", "Open a simulated muscle", recordings.open_demo),
        Action("retry", "Analyse again", "Run the detectors and the clustering again",
               retry, lambda: segment.problem or sorting_failed()),
        LINE,
        Action("annotation", "Score against annotation…", "Compare with the firings in an EMGLAB file",
               opening(ANNOTATIONS, segment.compare_with), lambda: segment.result),
    ]
    # fmt: on
