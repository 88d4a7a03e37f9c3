"""The frame around the panels: rail, banner and status bar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QStatusBar, QToolButton, QVBoxLayout

from emgstudio.app.common.actions import Actions
from emgstudio.app.common.state.ui import PANELS, UiState
from emgstudio.app.common.theme import icon
from emgstudio.app.common.widgets.controls import label, restyle, shrinkable, toggle
from emgstudio.app.shell.state.workspace import Workspace

_FLICKER_S = 0.15


class Rail(QFrame):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self.setObjectName("rail")
        self.buttons: dict[str, QToolButton] = {}
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 10, 6, 10)
        column.setSpacing(4)
        for panel in PANELS:
            action = actions[f"show {panel}"]
            button = self.buttons[panel] = toggle(action.text(), Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setIcon(icon(panel, "#e8eef5"))
            button.setIconSize(QSize(26, 26))
            button.setAutoExclusive(True)
            button.setToolTip(action.toolTip())
            button.setMinimumWidth(76)
            button.clicked.connect(action.trigger)
            column.addWidget(button)
        column.addStretch()

    def show_panel(self, panel: str) -> None:
        self.buttons[panel].setChecked(True)
        if any(button.hasFocus() for button in self.buttons.values()):
            self.buttons[panel].setFocus()


class Banner(QFrame):
    def __init__(self, ui: UiState) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._ui = ui
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        dismiss = QPushButton("Dismiss")
        dismiss.clicked.connect(lambda: ui.tell(None))
        line = QHBoxLayout(self)
        line.setContentsMargins(16, 5, 14, 5)
        line.addWidget(self.text, 1)
        line.addWidget(dismiss)

    def refresh(self) -> None:
        message = self._ui.message
        self.setVisible(message is not None)
        self.text.setText(message.text if message else "")
        restyle(self, "error", bool(message and message.is_error))


class StatusBar(QStatusBar):
    def __init__(self, space: Workspace, actions: Actions) -> None:
        super().__init__()
        self._space = space
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.fontMetrics().height() + 14)
        self.setContentsMargins(8, 0, 8, 0)
        self.source, self.job = shrinkable(label(style="muted")), label()
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.bar.setAccessibleName("Progress")
        self.bar.setFixedWidth(160)
        self.cancel = actions.button("cancel")
        self.addWidget(self.source, 1)
        for widget in (self.job, self.bar, self.cancel):
            self.addPermanentWidget(widget)

    def refresh(self) -> None:
        self.source.setText(self._describe_source())
        job = next((job for job in self._space.ui.jobs.running.values() if job.age_s > _FLICKER_S), None)
        for widget in (self.job, self.bar, self.cancel):
            widget.setVisible(job is not None)
        if job:
            self.job.setText(f"{job.report.message}…")
            self.bar.setValue(round(1000 * job.report.fraction))

    def _describe_source(self) -> str:
        recordings, live = self._space.recordings, self._space.live
        if session := self._space.acquisition.session:
            watching = "Decoding" if session.model else "Previewing"
            fault = f". {session.stream.fault}" if session.stream.fault else ""
            return f"{'● Recording' if session.recorder else watching}: {session.source.name}{fault}"
        if self._space.ui.panel == "calibrate" and (trials := self._space.calibrate.trials):
            return f"Trials: {trials.title}"
        if self._space.ui.panel == "live" and live.model:
            return f"Decoder: {live.model_name}"
        return f"Source: {recordings.opened.recording.name}" if recordings.opened else "No recording is open"
