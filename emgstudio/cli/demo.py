"""`emgstudio demo`"""

import argparse

import emgstudio
from emgstudio.cli.common.options import Commands, add_command
from emgstudio.cli.common.output import finish, progress_bar
from emgstudio.cli.gesture import decoders as gesture
from emgstudio.cli.needle import analysis as needle
from emgstudio.reports.wording import percent


def add_to(commands: Commands) -> None:
    add_command(commands, "demo", run, "run both jobs on simulated subjects, without a window")


def run(options: argparse.Namespace) -> None:
    from emgstudio.reports.gesture.summaries import summarise_calibration

    with progress_bar() as progress:
        muscle, session = emgstudio.simulate_needle(), emgstudio.simulate_gestures()
        decomposition = emgstudio.analyse_needle(muscle.recording, progress=progress.part(0, 0.1))
        calibration = emgstudio.calibrate(emgstudio.trials_from_spans(session), progress=progress.part(0.1, 1))
    later = calibration.model.classify(emgstudio.trials_from_spans(emgstudio.simulate_gestures(repetitions=2, seed=1)))
    units, unit_lines = needle.describe(decomposition, muscle.firings_s)
    decoder = {**summarise_calibration(calibration), "new_session_error": later.error}
    lines = ["", muscle.recording.name, *unit_lines, "", session.name, *gesture.describe(calibration)]
    lines.append(f"On a new session: {percent(later.error)} error over {len(later.decisions)} decisions.")
    finish(options, {"needle": units, "gesture": decoder, "simulated": True}, lines)
