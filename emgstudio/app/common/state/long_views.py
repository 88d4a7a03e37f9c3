"""Reading what the view of a long recording lacks."""

from emgstudio.app.common.state.ui import UiState
from emgstudio.dsp.envelope import Envelope
from emgstudio.dsp.long_envelope import LongEnvelope


class LongView:
    def __init__(self, ui: UiState, name: str) -> None:
        self._ui, self._name = ui, name
        self._scanned: Envelope | None = None
        self.loads = 0
        """It rises whenever there is more to draw."""

    def catch_up(self, envelope: Envelope | None) -> None:
        jobs, scanning, loading = self._ui.jobs, f"scan {self._name}", f"load {self._name}"
        if envelope is not self._scanned:
            self._scanned = envelope
            jobs.drop(scanning, loading)
            if isinstance(envelope, LongEnvelope) and not envelope.outline:
                jobs.start(scanning, "Drawing the overview", envelope.scan, self._count)
        if isinstance(envelope, LongEnvelope) and (wanted := envelope.wanted) and loading not in jobs.running:
            envelope.wanted = None
            jobs.start(loading, "Reading", lambda _: envelope.load(*wanted), self._count)

    def _count(self, _: None) -> None:
        self.loads += 1
