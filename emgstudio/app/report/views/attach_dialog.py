"""The dialog in which a stretch of signal is chosen for a muscle's page."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QPushButton, QWidget

from emgstudio.app.common import dialogs
from emgstudio.app.common.actions import RECORDINGS
from emgstudio.app.common.plots.drawing import Drawing
from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import choice, label, offer, row
from emgstudio.app.common.widgets.form_dialog import FormDialog
from emgstudio.app.report.state.attaching import Attaching
from emgstudio.reports.needle.waveforms import draw_signal
from emgstudio.workflows.attachments import LONGEST_S, SHORTEST_S

_FIRST_LENGTH_S = 1.0


class AttachDialog(FormDialog):
    def __init__(self, parent: QWidget, attaching: Attaching, theme: Theme) -> None:
        super().__init__(parent, f"Attach signal to {attaching.muscle}", "Attach")
        self._attaching = attaching
        self._path: Path | None = None
        self.source, self.other = (
            choice("Recording", "The recording to take the stretch from"),
            QPushButton("Another recording…"),
        )
        self.other.setToolTip("Any recording, such as one made at rest. It does not become a site")
        self.other.setAutoDefault(False)
        self.whole, self.stretch = _Overview(theme, "The whole recording"), Drawing(theme, "The stretch")
        self.start, self.length = _seconds("Start", 0), _seconds("Length", SHORTEST_S)
        self.length.setMaximum(LONGEST_S)
        self.length.setValue(_FIRST_LENGTH_S)
        self.caption = QLineEdit(placeholderText="Caption, such as: fibrillations at rest")
        self.caption.setAccessibleName("Caption")
        self._hint = label(style="muted")
        self.setMinimumWidth(860)
        self.add(row(self.source, self.other, stretches=(3, 1)), self._hint, self.whole, self.stretch)
        self.add(row(label("Start"), self.start, label("Length"), self.length, self.caption, stretches=(0, 1, 0, 1, 5)))
        self.source.textActivated.connect(self._open_chosen)
        self.other.clicked.connect(lambda: dialogs.choose_file(self, RECORDINGS, self._open_file))
        self.whole.pointed.connect(self._centre_on)
        for box in (self.start, self.length):
            box.valueChanged.connect(self._refresh)
        self.finished.connect(attaching.close)
        attaching.on_change = self._refresh
        offer(self.source, list(attaching.sites), 0)
        self._refresh()
        self.ok.setDefault(True)
        (self.start if attaching.sites else self.other).setFocus()
        if attaching.sites:
            attaching.open_site(self.source.currentText())

    def apply(self) -> None:
        self._attaching.attach(self.start.value(), self.length.value(), self.caption.text())

    def _open_chosen(self, title: str) -> None:
        if title in self._attaching.sites:
            self._attaching.open_site(title)
        elif self._path:
            self._attaching.open_file(self._path)

    def _open_file(self, path: Path) -> None:
        self._path = path
        offer(self.source, [*self._attaching.sites, path.name], len(self._attaching.sites))
        self._attaching.open_file(path)

    def _centre_on(self, share: float) -> None:
        if loaded := self._attaching.loaded:
            self.start.setValue(share * loaded.envelope.duration_s - self.length.value() / 2)

    def _refresh(self) -> None:
        loaded, problem = self._attaching.loaded, self._attaching.problem
        self.ok.setEnabled(bool(loaded))
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self._hint.setText(
            "Click or drag in the whole recording to place the stretch." if loaded else "No recording is open."
        )
        if not loaded:
            for drawing in (self.whole, self.stretch):
                drawing.show_drawing(lambda *_, **__: None)
            return
        signal, inverted = loaded.envelope, loaded.source.inverted
        self.start.setMaximum(max(0, signal.duration_s - self.length.value()))
        stretch_s = self.start.value(), min(self.start.value() + self.length.value(), signal.duration_s)
        draw = partial(draw_signal, signal=signal, inverted=inverted)
        self.whole.show_drawing(partial(draw, stretch_s=(0, signal.duration_s), marked_s=stretch_s))
        self.stretch.show_drawing(partial(draw, stretch_s=stretch_s))


class _Overview(Drawing):
    pointed = Signal(float)
    """Where the mouse is pressed, from 0 at the left to 1 at the right."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointed.emit(event.position().x() / self.width())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)


def _seconds(name: str, least: float) -> QDoubleSpinBox:
    box = QDoubleSpinBox(suffix=" s", decimals=2, minimum=least, singleStep=0.1)
    box.setAccessibleName(name)
    return box
