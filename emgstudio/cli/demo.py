"""`emgstudio demo`"""

import argparse

from emgstudio.cli import classifiers, gesture, needle
from emgstudio.cli.options import Commands, add_command
from emgstudio.cli.output import finish, progress_bar


def add_to(commands: Commands) -> None:
    add_command(commands, "demo", run, "run both jobs on simulated subjects, without a window")


def run(options: argparse.Namespace) -> None:
    from emgstudio.files.cohorts import read_cohort
    from emgstudio.files.emgmodel import built_in_classifier
    from emgstudio.files.records import Record
    from emgstudio.gesture.calibration import calibrate
    from emgstudio.gesture.trials import trials_from_spans
    from emgstudio.needle.analysis import analyse_needle
    from emgstudio.needle.classifying.model import DISCLAIMER
    from emgstudio.reports.summaries import summarise_answer, summarise_calibration
    from emgstudio.reports.wording import percent
    from emgstudio.simulation.needle import simulate_needle
    from emgstudio.simulation.surface import simulate_gestures

    with progress_bar() as progress:
        muscle, session = simulate_needle(), simulate_gestures()
        decomposition = analyse_needle(muscle.recording, progress=progress.part(0, 0.1))
        cohort = read_cohort([Record(muscle.recording, muscle="biceps")], progress=progress.part(0.1, 0.3))
        calibration = calibrate(trials_from_spans(session), progress=progress.part(0.3, 1))
    later = calibration.model.classify(trials_from_spans(simulate_gestures(repetitions=2, seed=1)))
    units, unit_lines = needle.describe(decomposition, muscle.firings_s)
    answer = built_in_classifier().classify(cohort)[0]
    decoder = {**summarise_calibration(calibration), "new_session_error": later.error}
    lines = [
        "",
        muscle.recording.name,
        *unit_lines,
        *classifiers.answer_lines(answer),
        DISCLAIMER,
        "",
        session.name,
        *gesture.describe(calibration),
    ]
    lines.append(f"On a new session: {percent(later.error)} error over {len(later.decisions)} decisions.")
    finish(
        options,
        {"needle": units, "classification": summarise_answer(answer), "gesture": decoder, "simulated": True},
        lines,
    )
