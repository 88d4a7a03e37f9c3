"""The menus, and every action in them but those of Review and Report."""

import functools
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from emgstudio.app import dialogs
from emgstudio.app.actions.action import Action
from emgstudio.app.actions.report import declare_report
from emgstudio.app.actions.review import declare_review
from emgstudio.app.state.workspace import Workspace
from emgstudio.files.readers import READERS

_PATTERNS = " ".join(f"*{suffix}" for suffix in READERS)
_RECORDINGS = f"Recordings and manifests ({_PATTERNS});;All files (*)"
_ANYTHING = f"EMG files ({_PATTERNS} *.emgstudy *.emgmodel *.eaf);;All files (*)"
_ANNOTATIONS = "EMGLAB annotations (*.eaf)"
_DECODERS = "Decoders (*.emgmodel)"
_CSV = "Tables (*.csv)"
_JSON = "JSON (*.json)"

PANELS = {
    "acquire": "Open or simulate a recording",
    "segment": "Find candidate potentials in needle EMG",
    "review": "Correct the motor units",
    "report": "Compare, classify and report a needle examination",
    "calibrate": "Tune a gesture decoder to a subject",
    "live": "Run a decoder in real time",
}


def declare(window: QMainWindow, space: Workspace, list_keys: Callable[[], None]) -> dict[str, list[Action]]:
    desk, recordings, segmenting = space.desk, space.recordings, space.segmenting
    review, calibrating, live = space.reviewing, space.calibrating, space.operating
    examining, outputs = space.examining, space.outputs

    def opening(kinds: str, then: Callable[[Path], None]) -> Callable[[], None]:
        return lambda: dialogs.choose_file(window, kinds, then)

    def saving(kinds: str, then: Callable[[Path], None]) -> Callable[[], None]:
        return lambda: dialogs.choose_file(window, kinds, then, to_save=True)

    def has_sites() -> object:
        return examining.visits

    def on(panel: str, run: Callable[[], None]) -> Callable[[], None]:
        def show_and_run() -> None:
            desk.show_panel(panel)
            run()

        return show_and_run

    # fmt: off
    return {
        "&File": [
            Action("open", "Open…", "Open a recording, study, manifest, annotation, model or table of limits",
                   opening(_ANYTHING, space.open), key="Ctrl+O"),
            Action("new study", "New study", "Start the examination of another patient",
                   lambda: space.unless_edits_are_lost(examining.clear), has_sites, "Ctrl+N"),
            Action("save study", "Save study", "Save every site with its edits",
                   space.save_study, lambda: has_sites() or examining.unsaved, "Ctrl+S"),
            Action("save study as", "Save study as…", "Save the study under another name",
                   lambda: space.save_study(rename=True), has_sites, "Ctrl+Shift+S"),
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
                   review.try_again, lambda: segmenting.problem or review.problem),
            Action("annotation", "Score against annotation…", "Compare with the firings in an EMGLAB file",
                   opening(_ANNOTATIONS, segmenting.compare_with), lambda: segmenting.result),
            Action("add site", "Add site…", "Keep this site, and analyse another recording as the next",
                   opening(_RECORDINGS, space.add_site), key="Ctrl+Shift+O"),
            Action("remove site", "Remove site…", "Take this site out of the study",
                   examining.remove_active, lambda: examining.active),
            Action("relink", "Relink recording…", "Say where this site's recording is now",
                   opening(_RECORDINGS, examining.relink_active), lambda: examining.active),
            Action("import units", "Import annotation…", "Take the units of an EMGLAB file in place of these",
                   opening(_ANNOTATIONS, space.editing.import_annotation), lambda: review.current, "Ctrl+I"),
            Action("export units", "Export site…", "Save this site as an EMGLAB annotation, as JSON or as sound",
                   saving(f"{_ANNOTATIONS};;{_JSON};;Sound (*.wav)", outputs.export_site), lambda: review.current),
            Action("export measures", "Export measures…", "Save a row for each unit of the study",
                   saving(_CSV, outputs.export_measures), has_sites, "Ctrl+E"),
            Action("export firings", "Export firings…", "Save a row for each firing of the study",
                   saving(_CSV, outputs.export_firings), has_sites),
        ],
        **declare_review(space),
        **declare_report(window, space),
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
                   saving(_DECODERS, calibrating.save), lambda: calibrating.result, "Ctrl+D"),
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
            Action("keys", "Keys", "List every key", list_keys, key="F1"),
            Action("about", "About EMG Studio", "The version, the licence and the log", lambda: dialogs.about(window)),
        ],
    }
    # fmt: on
