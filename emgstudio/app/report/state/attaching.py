"""Choosing a stretch of signal to attach to a muscle."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from emgstudio.app.common.state.ui import Reading, UiState, explain
from emgstudio.app.report.state.findings import FindingsState
from emgstudio.dsp.envelope import Envelope
from emgstudio.errors import EmgStudioError, InputError, MissingInfoError
from emgstudio.files.readers import read
from emgstudio.needle.examination.study import Site
from emgstudio.progress import Progress
from emgstudio.recording import Recording
from emgstudio.workflows.attachments import TraceSource, with_trace

_JOB = "signal to attach"


@dataclass(frozen=True)
class Loaded:
    source: TraceSource
    envelope: Envelope

    @classmethod
    def of(cls, recording: Site | Recording) -> "Loaded":
        source = TraceSource.of(recording)
        return cls(source, Envelope(source.signal.samples_uv, source.signal.rate_hz, scaled=False))


class Attaching:
    """It lives as long as its dialog, which `on_change` tells of each recording that is ready."""

    def __init__(self, ui: UiState, findings: FindingsState, muscle: str) -> None:
        self._ui, self._findings, self.muscle = ui, findings, muscle
        study = findings.examination.study
        own = study.muscle(muscle).sites
        self.sites = {
            f"Site {number}: {site.link.name}": site for number, site in enumerate(study.sites, 1) if site in own
        }
        self.loaded: Loaded | None = None
        self.problem = ""
        self.on_change: Callable[[], None] = lambda: None

    def open_site(self, title: str) -> None:
        site = self.sites[title]
        self._show(None)
        self._ui.jobs.start(
            _JOB,
            f"Opening {site.link.name}",
            lambda _: Loaded.of(site),
            self._show,
            lambda error: self._show(None, explain(error)),
        )

    def open_file(self, path: Path) -> None:
        def work(_: Progress, reading: Reading) -> tuple[Loaded | None, str]:
            try:
                return Loaded.of(read(path, **reading)), ""
            except MissingInfoError:
                raise  # The user is asked for what is missing.
            except EmgStudioError as error:
                return None, str(error)

        self._show(None)
        self._ui.read(_JOB, f"Opening {path.name}", work, lambda result: self._show(*result))

    def attach(self, start_s: float, length_s: float, caption: str) -> None:
        if not self.loaded:
            raise InputError("No recording is open. Choose a site or a file first.")
        stop_s = min(start_s + length_s, self.loaded.envelope.duration_s)
        trace = self.loaded.source.cut(start_s, stop_s, caption)
        self._findings.take(with_trace(self._findings.examination.study, self.muscle, trace))

    def close(self) -> None:
        self.on_change = lambda: None
        self._ui.jobs.drop(_JOB)

    def _show(self, loaded: Loaded | None, problem: str = "") -> None:
        self.loaded, self.problem = loaded, problem
        self.on_change()
