"""The actions of Calibrate and Live."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMainWindow

from emgstudio.app.common.action import LINE, RECORDINGS, Action, choosers
from emgstudio.app.common.theme import theme_for
from emgstudio.app.live.views.dialogs import PosesDialog, UdpDialog, UsabilityDialog
from emgstudio.app.shell.state.workspace import Workspace
from emgstudio.live.settings import TESTS
from emgstudio.reports.gesture.export import save_gesture_results
from emgstudio.reports.usability import TEST_NAMES

_DECODERS = "Decoders (*.emgmodel)"


def declare_gestures(window: QMainWindow, space: Workspace) -> dict[str, list[Action]]:
    desk, recordings, calibrating, live = space.desk, space.recordings, space.calibrating, space.operating
    labelling, fitting = calibrating.labelling, space.fitting
    opening, saving = choosers(window)

    def can_start(job: str) -> Callable[[], object]:
        return lambda: calibrating.trials and job not in desk.jobs.running

    def shows_trials() -> object:
        return calibrating.trials and desk.panel == "calibrate" and calibrating.tab == "trials"

    def keep_poses(chosen: dict[str, str]) -> None:
        space.rig.prefer(lambda old: {"poses": {**old.poses, **chosen}})

    def testing(name: str) -> Callable[[], None]:
        return on("live", lambda: UsabilityDialog(window, TEST_NAMES[name], live.tests[TESTS[name]], live.start).open())

    on = desk.on_panel
    # fmt: off
    return {
        "&Gestures": [
            Action("gesture demo", "Try the calibration demo", "Calibrate on a simulated subject",
                   on("calibrate", calibrating.run_demo), lambda: not calibrating.running),
            LINE,
            Action("trials", "Load trials…", "Open a manifest, or a table with a label column",
                   on("calibrate", opening(RECORDINGS, labelling.open))),
            Action("use spans", "Calibrate on this recording", "Use the open recording's labelled spans as trials",
                   space.calibrate_on_recording, lambda: recordings.opened and recordings.opened.recording.spans),
            Action("exclude trial", "Exclude or include the trial", "Leave the selected trial out, or take it back",
                   labelling.toggle_excluded, shows_trials),
            Action("restore trial", "Restore the trial", "Undo every correction to the selected trial",
                   labelling.restore, shows_trials),
            Action("save trials", "Save trials…", "Save the corrected trials as a manifest, without those excluded",
                   saving("Manifests (*.csv)", labelling.save), lambda: calibrating.trials),
            LINE,
            Action("calibrate", "Calibrate", "Search for the wavelet, train the decoder and measure its error",
                   on("calibrate", calibrating.run), can_start("calibrate"), "Ctrl+R"),
            Action("compare decoders", "Compare decoders", "Test every decoder on the same folds",
                   on("calibrate", calibrating.compare), can_start("compare")),
            Action("evaluate cohort", "Evaluate the cohort", "Test the decoder on every subject of the manifest",
                   on("calibrate", calibrating.evaluate_cohort), can_start("gesture cohort")),
            LINE,
            Action("export results", "Export results…", "Save the current results as a PDF or a CSV table",
                   saving("PDF (*.pdf);;Tables (*.csv)", partial(calibrating.export, save=save_gesture_results)),
                   lambda: calibrating.results),
            Action("save model", "Save decoder…", "Save the calibrated decoder",
                   saving(_DECODERS, calibrating.save), lambda: calibrating.result, "Ctrl+D"),
            Action("use live", "Use live", "Run the calibrated decoder in real time",
                   space.use_live, lambda: calibrating.result and not calibrating.running),
        ],
        "&Live": [
            Action("live demo", "Try the live demo", "Calibrate on a simulated subject, and decode it live",
                   space.run_live_demo, lambda: not calibrating.running),
            LINE,
            Action("open model", "Open decoder…", "Open a saved decoder", opening(_DECODERS, space.open)),
            Action("adapt", "Adapt to a new user…", "Use a file in which they make every gesture; it needs no labels",
                   on("live", opening(RECORDINGS, fitting.adapt)), lambda: live.model),
            Action("adapt to open", "Adapt to the open recording", "Use the recording in Acquire as unlabelled signal",
                   on("live", space.adapt_to_recording), lambda: live.model and recordings.opened),
            Action("refine", "Refine for a new user…", "Use their labelled trials; one of each gesture is enough",
                   on("live", opening(RECORDINGS, fitting.refine)), lambda: live.model),
            Action("save live model", "Save this decoder…", "Save the decoder in use, as adapted or refined",
                   saving(_DECODERS, live.save), lambda: live.model),
            LINE,
            Action("replay file", "Replay a file…", "Play a file through the decoder in real time",
                   on("live", opening(RECORDINGS, live.open_recording)), lambda: live.model),
            Action("replay open", "Replay the open recording", "Play the recording in Acquire through the decoder",
                   space.replay_recording, lambda: live.model and recordings.opened),
            Action("start", "Start", "Start decoding",
                   on("live", live.start), lambda: live.model and not live.running, "F5"),
            Action("stop", "Stop", "Stop decoding", live.stop, lambda: live.running, "Shift+F5"),
            LINE,
            Action("poses", "Map gestures to poses…", "Choose what the hand shows for each gesture",
                   lambda: PosesDialog(window, theme_for(desk.appearance), live.poses, keep_poses).open(),
                   lambda: live.model),
            Action("udp", "UDP output…", "Send the decisions to another program, as LibEMG does",
                   lambda: UdpDialog(window, live.udp, live.send_to).open(), lambda: not live.running),
            LINE,
            Action("motion test", "Motion Test…", "Cue each motion, and time how soon it is decoded",
                   testing("motion"), lambda: live.model),
            Action("target test", "Target Achievement Control test…", "Steer the hand into target postures",
                   testing("tac"), lambda: live.model),
            Action("export test", "Export the test…", "Save the last test's attempts and scores",
                   saving("Tables (*.csv);;JSON (*.json)", live.export_result), lambda: live.result),
            LINE,
            Action("classify", "Classify a file…", "Decode a whole recording or manifest at once",
                   opening(RECORDINGS, live.classify), lambda: live.model),
            Action("export decisions", "Export decisions…", "Save the decisions on the classified file",
                   saving("JSON (*.json)", live.export_decisions), lambda: live.classification),
        ],
    }
    # fmt: on
