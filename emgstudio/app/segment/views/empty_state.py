"""What Segment and Review say while they have nothing to show."""

from typing import Any

from emgstudio.app.common.panel import Panel
from emgstudio.app.common.state.recordings import Opened
from emgstudio.errors import MissingInfoError, SettingError
from emgstudio.progress import Cancelled


def show_needle_need(panel: Panel[Any], opened: Opened | None, problem: Exception | None) -> None:
    if isinstance(problem, Cancelled):
        panel.show_empty("Cancelled", "The analysis was stopped before it had a result.", "retry")
    elif not opened:
        text = "Open needle EMG from a slight, steady contraction, or try a simulated muscle."
        panel.show_empty("No needle recording yet", text, "needle demo", "open")
    elif isinstance(problem, MissingInfoError):
        panel.show_empty("The unit is unknown", str(problem), "details", "open")
    elif isinstance(problem, SettingError):
        panel.show_empty("These settings do not fit", str(problem))
    elif problem:
        panel.show_empty("This recording cannot be analysed", str(problem), "open")
    else:
        panel.show_empty("Analysing…", opened.recording.name)
