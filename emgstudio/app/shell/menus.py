"""The menus, with the actions on files and needle recordings."""

import functools
from collections.abc import Callable

from PySide6.QtWidgets import QMainWindow

from emgstudio.app.acquire.actions import declare_acquire
from emgstudio.app.calibrate.actions import declare_gestures
from emgstudio.app.common.action import LINE, PATTERNS, RECORDINGS, Action, choosers
from emgstudio.app.common.state.ui import PANELS
from emgstudio.app.report.actions import declare_report
from emgstudio.app.review.actions import declare_review
from emgstudio.app.shell.help import dialogs as notes
from emgstudio.app.shell.help.manual import Manual
from emgstudio.app.shell.plot_export import choose_and_save
from emgstudio.app.shell.state.workspace import Workspace

_ANYTHING = f"EMG files ({PATTERNS} *.emgstudy *.emgmodel *.eaf);;All files (*)"
_ANNOTATIONS = "EMGLAB annotations (*.eaf)"
_CSV = "Tables (*.csv)"
_EXPORTS = f"EDF+ (*.edf);;{_CSV};;MATLAB (*.mat);;Sound (*.wav)"
_JSON = "JSON (*.json)"


def declare(window: QMainWindow, space: Workspace, list_keys: Callable[[], None]) -> dict[str, list[Action]]:
    desk, recordings, segmenting = space.desk, space.recordings, space.segmenting
    review, examining, outputs = space.reviewing, space.examining, space.outputs
    opening, saving = choosers(window)

    def has_sites() -> object:
        return examining.visits

    # fmt: off
    return {
        "&File": [
            Action("open", "Open…", "Open a recording, study, manifest, annotation, model or table of limits",
                   opening(_ANYTHING, space.open), key="Ctrl+O"),
            Action("new study", "New study", "Start the examination of another patient",
                   lambda: space.unless_edits_are_lost(examining.clear), has_sites, "Ctrl+N"),
            LINE,
            Action("save study", "Save study", "Save every site with its edits",
                   space.save_study, lambda: has_sites() or examining.unsaved, "Ctrl+S"),
            Action("save study as", "Save study as…", "Save the study under another name",
                   lambda: space.save_study(rename=True), has_sites, "Ctrl+Shift+S"),
            LINE,
            Action("details", "Import settings…", "Supply or correct the open recording's rate, unit and layout",
                   recordings.ask_details, lambda: recordings.opened and recordings.opened.file),
            Action("export recording", "Export recording…", "Save the channels in use as EDF+, CSV, MAT or WAV",
                   saving(_EXPORTS, recordings.export), lambda: recordings.opened),
            Action("save plot", "Save plot…", "Save a plot as PNG or SVG; a right click on one does the same",
                   lambda: choose_and_save(window, desk)),
            LINE,
            Action("cluster", "Use a cluster…", "Run cohorts on an existing Dask cluster, over the network",
                   desk.ask_scheduler),
            Action("cancel", "Cancel", "Cancel the running work",
                   desk.jobs.cancel_all, lambda: desk.jobs.running, "Esc"),
            LINE,
            Action("quit", "Quit", "Close EMG Studio", window.close, key="Ctrl+Q"),
        ],
        **declare_acquire(window, space),
        "&Needle": [
            Action("needle demo", "Try the needle demo", "Open a simulated muscle", recordings.open_demo),
            Action("retry", "Analyse again", "Run the detectors and the clustering again",
                   review.try_again, lambda: segmenting.problem or review.problem),
            LINE,
            Action("annotation", "Score against annotation…", "Compare with the firings in an EMGLAB file",
                   opening(_ANNOTATIONS, segmenting.compare_with), lambda: segmenting.result),
            LINE,
            Action("add site", "Add site…", "Keep this site, and analyse another recording as the next",
                   opening(RECORDINGS, space.add_site), key="Ctrl+Shift+O"),
            Action("remove site", "Remove site…", "Take this site out of the study",
                   examining.remove_active, lambda: examining.active),
            Action("relink", "Relink recording…", "Say where this site's recording is now",
                   opening(RECORDINGS, examining.relink_active), lambda: examining.active),
            LINE,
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
        **declare_gestures(window, space),
        "&View": [
            *(Action(f"show {panel}", panel.capitalize(), purpose,
                     functools.partial(desk.show_panel, panel), key=f"Ctrl+{number}")
              for number, (panel, purpose) in enumerate(PANELS.items(), 1)),
            LINE,
            Action("appearance", "Light or dark…", "Choose the window's colours", desk.ask_appearance),
            Action("reset settings", "Reset settings", "Give Segment, Calibrate and Live their default settings again",
                   space.reset_settings),
        ],
        "&Help": [
            Action("manual", "Manual", "Open the manual at this panel's page",
                   lambda: Manual.show_for(window, desk.panel), key="F1"),
            Action("keys", "Keys", "List every key", list_keys, key="Shift+F1"),
            LINE,
            Action("log", "Show the log", "See and copy the log of bugs", lambda: notes.show_log(window, desk)),
            Action("about", "About EMG Studio", "The version and the licence", lambda: notes.about(window, desk)),
        ],
    }
    # fmt: on
