"""Every action, declared once. Its menu item, key, buttons and help all come from here."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QPushButton

from emgstudio.app import dialogs
from emgstudio.app.state.workspace import Workspace
from emgstudio.files.readers import READERS

_PATTERNS = " ".join(f"*{suffix}" for suffix in READERS)
_RECORDINGS = f"Recordings and manifests ({_PATTERNS});;All files (*)"
_ANYTHING = f"EMG files ({_PATTERNS} *.emgmodel *.eaf);;All files (*)"
_ANNOTATIONS = "EMGLAB annotations (*.eaf)"
_DECODERS = "Decoders (*.emgmodel)"
_JSON = "JSON (*.json)"

PANELS = {
    "acquire": "Open or simulate a recording",
    "segment": "Find candidate potentials in needle EMG",
    "review": "Correct the motor units",
    "calibrate": "Tune a gesture decoder to a subject",
    "live": "Run a decoder in real time",
}


@dataclass(frozen=True)
class Action:
    name: str
    text: str
    help: str
    run: Callable[[], object]
    enabled: Callable[[], object] = lambda: True
    key: str = ""


def _declare(window: QMainWindow, space: Workspace) -> dict[str, list[Action]]:
    desk, recordings, segmenting = space.desk, space.recordings, space.segmenting
    review, calibrating, live = space.reviewing, space.calibrating, space.operating

    def opening(kinds: str, then: Callable[[Path], None]) -> Callable[[], None]:
        return lambda: dialogs.choose_file(window, kinds, then)

    def saving(kinds: str, then: Callable[[Path], None]) -> Callable[[], None]:
        return lambda: dialogs.choose_file(window, kinds, then, to_save=True)

    def editable() -> bool:
        return desk.panel == "review" and review.can_edit

    def on(panel: str, run: Callable[[], None]) -> Callable[[], None]:
        def show_and_run() -> None:
            desk.show_panel(panel)
            run()

        return show_and_run

    # fmt: off
    return {
        "&File": [
            Action("open", "Open…", "Open a recording, manifest, annotation or decoder",
                   opening(_ANYTHING, space.open), key="Ctrl+O"),
            Action("details", "Set rate and unit…", "Supply or correct the open recording's rate and unit",
                   recordings.ask_details, lambda: recordings.opened),
            Action("simulate", "Start simulator", "Record from the chosen simulator",
                   on("acquire", recordings.start_simulator), lambda: not recordings.acquisition),
            Action("keep", "Stop and keep", "Stop the simulator, and open what it gave",
                   recordings.stop_simulator, lambda: recordings.acquisition),
            Action("cancel", "Cancel", "Cancel the running work",
                   desk.jobs.cancel_all, lambda: desk.jobs.running, "Esc"),
            Action("quit", "Quit", "Close EMG Studio", window.close, key="Ctrl+Q"),
        ],
        "&Needle": [
            Action("needle demo", "Try the needle demo", "Open a simulated muscle", recordings.open_demo),
            Action("retry", "Analyse again", "Run the detectors and the clustering again",
                   segmenting.run_again, lambda: segmenting.problem or review.problem),
            Action("annotation", "Score against annotation…", "Compare with the firings in an EMGLAB file",
                   opening(_ANNOTATIONS, segmenting.compare_with), lambda: segmenting.result),
            Action("merge", "Merge", "Join the selected units",
                   review.merge, lambda: editable() and len(review.selected) > 1, "G"),
            Action("discard", "Discard", "Remove the selected units",
                   review.discard, lambda: editable() and review.selected, "Del"),
            Action("undo", "Undo", "Take back the last edit",
                   review.undo, lambda: editable() and review.history and review.history.can_undo, "Ctrl+Z"),
            Action("redo", "Redo", "Make the undone edit again",
                   review.redo, lambda: editable() and review.history and review.history.can_redo, "Ctrl+Y"),
            Action("export units", "Export units…", "Save the firings as an EMGLAB annotation or as JSON",
                   saving(f"{_ANNOTATIONS};;{_JSON}", review.export), lambda: review.current, "Ctrl+E"),
        ],
        "&Gestures": [
            Action("gesture demo", "Try the calibration demo", "Calibrate on a simulated subject",
                   on("calibrate", calibrating.run_demo), lambda: not calibrating.running),
            Action("trials", "Load trials…", "Open a manifest, or a table with a label column",
                   on("calibrate", opening(_RECORDINGS, calibrating.open))),
            Action("use spans", "Calibrate on this recording", "Use the open recording's labelled spans as trials",
                   space.calibrate_on_recording, lambda: recordings.opened and recordings.opened.recording.spans),
            Action("calibrate", "Calibrate", "Search for the wavelet, train the decoder and measure its error",
                   on("calibrate", calibrating.run), lambda: calibrating.trials and not calibrating.running, "Ctrl+R"),
            Action("save model", "Save decoder…", "Save the calibrated decoder",
                   saving(_DECODERS, calibrating.save), lambda: calibrating.result, "Ctrl+S"),
            Action("use live", "Use live", "Run the calibrated decoder in real time",
                   space.use_live, lambda: calibrating.result and not calibrating.running),
        ],
        "&Live": [
            Action("live demo", "Try the live demo", "Calibrate on a simulated subject, and decode it live",
                   space.run_live_demo, lambda: not calibrating.running),
            Action("open model", "Open decoder…", "Open a saved decoder", opening(_DECODERS, space.open)),
            Action("replay file", "Replay a file…", "Play a file through the decoder in real time",
                   on("live", opening(_RECORDINGS, live.open_recording)), lambda: live.model),
            Action("replay open", "Replay the open recording", "Play the recording in Acquire through the decoder",
                   space.replay_recording, lambda: live.model and recordings.opened),
            Action("start", "Start", "Start decoding",
                   on("live", live.start), lambda: live.model and not live.running, "F5"),
            Action("stop", "Stop", "Stop decoding", live.stop, lambda: live.running, "Shift+F5"),
            Action("classify", "Classify a file…", "Decode a whole recording or manifest at once",
                   opening(_RECORDINGS, live.classify), lambda: live.model),
            Action("export decisions", "Export decisions…", "Save the decisions on the classified file",
                   saving(_JSON, live.export_decisions), lambda: live.classification),
        ],
        "&View": [
            Action(f"show {panel}", panel.capitalize(), purpose,
                   functools.partial(desk.show_panel, panel), key=f"Ctrl+{number}")
            for number, (panel, purpose) in enumerate(PANELS.items(), 1)
        ],
        "&Help": [
            Action("about", "About EMG Studio", "The version, the licence and the log", lambda: dialogs.about(window)),
        ],
    }
    # fmt: on


class Actions:
    def __init__(self, window: QMainWindow, space: Workspace) -> None:
        self._actions: dict[str, tuple[Action, QAction]] = {}
        for title, actions in _declare(window, space).items():
            menu = QMenu(title, window, toolTipsVisible=True)
            window.menuBar().addMenu(menu)
            for action in actions:
                item = QAction(action.text, window)
                item.setShortcut(QKeySequence(action.key))
                item.setToolTip(f"{action.help} ({action.key})" if action.key else action.help)
                item.triggered.connect(functools.partial(_run, action))
                menu.addAction(item)
                self._actions[action.name] = action, item

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name][1]

    def refresh(self) -> None:
        for action, item in self._actions.values():
            item.setEnabled(bool(action.enabled()))

    def button(self, name: str, text: str | None = None, primary: bool = False) -> QPushButton:
        item = self[name]
        button = QPushButton(text or item.text())
        button.setObjectName(name)
        button.setProperty("primary", primary)
        button.setToolTip(item.toolTip())
        button.setEnabled(item.isEnabled())
        button.clicked.connect(item.trigger)
        item.enabledChanged.connect(button.setEnabled)
        return button


def _run(action: Action, _checked: bool = False) -> None:
    if action.enabled():  # A quick second key press can come before the next refresh.
        action.run()
