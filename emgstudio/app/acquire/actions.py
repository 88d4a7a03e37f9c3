"""The actions of Acquire."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMainWindow

from emgstudio.app.acquire.state import DEVICE
from emgstudio.app.acquire.views.device_dialog import DeviceDialog
from emgstudio.app.acquire.views.protocol_dialog import ProtocolDialog
from emgstudio.app.common import dialogs
from emgstudio.app.common.action import LINE, Action
from emgstudio.app.shell.state.workspace import Workspace


def declare_acquire(window: QMainWindow, space: Workspace) -> dict[str, list[Action]]:
    desk, rig, acquiring = space.desk, space.rig, space.acquiring

    def set_up() -> None:
        if rig.devices:
            dialog = DeviceDialog(window, rig)
            dialog.accepted.connect(lambda: acquiring.change(source=DEVICE))
            dialog.open()
        else:
            desk.tell(rig.problem, is_error=True)

    def choose_folder() -> None:
        usual = rig.preferences.recordings_folder
        dialogs.choose_folder(window, usual, lambda path: rig.prefer(lambda _: {"folder": str(path)}))

    def starting(record: bool, guided: bool = False) -> Callable[[], None]:
        return desk.on_panel("acquire", partial(acquiring.start, record, guided))

    def is_free() -> bool:
        """A slip of the finger should not end a recording."""
        return not (rig.session and rig.session.recorder)

    def is_guided() -> object:
        return acquiring.session and acquiring.session.guide

    # fmt: off
    return {
        "&Acquire": [
            Action("set up device", "Set up device…", "Choose an NI device's channels, rate, range and gain",
                   partial(rig.find_devices, set_up), lambda: not rig.session),
            Action("self-test", "Test the device", "Record for 3 s, and check the rate, the file and the signal",
                   rig.test_device, lambda: rig.preferences.last_setup and not rig.session),
            LINE,
            Action("preview", "Preview", "See the signal and its quality, without recording",
                   starting(record=False), lambda: not rig.session),
            Action("record", "Record", "Record to a file that survives a crash", starting(record=True), is_free, "F6"),
            Action("guide", "Record with cues", "Cue each gesture of the protocol, and go on to Calibrate",
                   starting(record=True, guided=True), is_free, "F7"),
            LINE,
            Action("edit protocol", "Edit protocol…", "Change the gestures and their timing, or make your own",
                   lambda: ProtocolDialog(window, acquiring.protocol, acquiring.keep_protocol).open(), is_free),
            Action("pause", "Pause or resume", "Hold the cues; the recording goes on",
                   acquiring.toggle_pause, is_guided, "F8"),
            Action("redo cue", "Redo", "Cue this gesture again, or in a rest the last one",
                   acquiring.redo, is_guided, "F9"),
            Action("mark", "Mark an event", "Note this moment in the recording",
                   acquiring.mark, lambda: not is_free(), "Ctrl+M"),
            Action("stop recording", "Stop", "Stop, and open what was recorded",
                   rig.stop, lambda: acquiring.session, "Shift+F6"),
            LINE,
            Action("recordings folder", "Folder for recordings…", "Choose where recordings and tests are kept",
                   choose_folder),
        ],
    }
    # fmt: on
