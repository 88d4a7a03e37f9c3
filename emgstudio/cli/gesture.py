"""`emgstudio gesture`"""

from __future__ import annotations

import argparse
import statistics
from typing import TYPE_CHECKING, Any

from emgstudio.cli import options as shared
from emgstudio.cli.output import finish, progress_bar, table
from emgstudio.errors import InputError
from emgstudio.gesture.settings import GestureSettings

if TYPE_CHECKING:
    from emgstudio.gesture.calibration import Calibration


def add_to(commands: shared.Commands) -> None:
    group = shared.add_group(commands, "gesture", "train, test and apply gesture decoders")
    training = shared.add_command(group, "train", train, "calibrate a decoder, measure its error and save it")
    shared.add_output(training, "MODEL", "where to save the decoder", required=True)
    classifying = shared.add_command(group, "classify", classify, "give one raw decision per window")
    classifying.add_argument("model", metavar="MODEL")
    evaluating = shared.add_command(group, "evaluate", evaluate, "cross-validate a decoder within each subject")
    for parser in (training, classifying, evaluating):
        parser.add_argument("trials", metavar="MANIFEST|FILE" if parser is classifying else "MANIFEST")
        parser.add_argument("--subject", help="use only this subject's rows")
        parser.add_argument(
            "--repetitions",
            type=shared.whole_numbers,
            metavar="LIST",
            help="use only these repetitions, such as 1-4",
        )
        shared.add_reading(parser)
    for parser in (training, evaluating):
        shared.add_settings(parser, GestureSettings)


def train(options: argparse.Namespace) -> None:
    from emgstudio.files.access import check_writable
    from emgstudio.files.emgmodel import save_model
    from emgstudio.files.manifest import read_trials
    from emgstudio.gesture.calibration import calibrate
    from emgstudio.reports.summaries import summarise_calibration

    settings = shared.settings_from(options, GestureSettings)
    check_writable(options.out, options.overwrite)
    with progress_bar() as progress:
        trials = read_trials(options.trials, progress=progress.part(0, 0.05), **_picking(options))
        calibration = calibrate(trials, settings, progress=progress.part(0.05, 1))
    save_model(calibration.model, options.out, overwrite=options.overwrite)
    summary = {"model": str(options.out), **summarise_calibration(calibration)}
    finish(options, summary, [*describe(calibration), f"Saved as {options.out}"])


def describe(calibration: Calibration) -> list[str]:
    from emgstudio.reports.wording import VARIANT_NAMES, counted, degrees, held_out_error, percent

    model = calibration.model
    gestures, channels = counted(len(model.labels), "gesture"), counted(len(model.layout.channel_names), "channel")
    lines = [f"{model.decoder}, {gestures} from {channels}: {held_out_error(model.evaluation)}."]
    if model.wavelet_angles:
        lines.append(f"Wavelet: {degrees(model.wavelet_angles)}")
    if model.evaluation and model.evaluation.comparison:
        rows = [(VARIANT_NAMES[name], percent(error)) for name, error in model.evaluation.comparison.items()]
        lines += table(["Features", "Error"], rows)
    return lines


def classify(options: argparse.Namespace) -> None:
    from emgstudio.files.emgmodel import load_decoder
    from emgstudio.files.manifest import read_for_decoding
    from emgstudio.reports.summaries import summarise_classification
    from emgstudio.reports.wording import percent

    model = load_decoder(options.model)
    with progress_bar() as progress:
        signal = read_for_decoding(options.trials, progress.part(0, 0.3), **_picking(options))
        result = model.classify(signal, progress=progress.part(0.3, 1))
    rows = [(each.row, f"{each.stop_s:.3f}", each.label or "–", f"{each.confidence:.2f}") for each in result.decisions]
    lines = table(["Row", "Stop (s)", "Decision", "Confidence"], rows)
    if result.error is not None:
        lines.append(f"Mean per-class error against the labels: {percent(result.error)}")
    finish(options, summarise_classification(result), lines)


def evaluate(options: argparse.Namespace) -> None:
    from emgstudio.files.manifest import read_trials
    from emgstudio.gesture.evaluation import evaluate_gestures
    from emgstudio.gesture.trials import subjects_of
    from emgstudio.reports.summaries import summarise_evaluation
    from emgstudio.reports.wording import VARIANT_NAMES, percent

    settings = shared.settings_from(options, GestureSettings)
    results, warnings = {}, []
    with progress_bar() as progress:
        trials = read_trials(options.trials, progress=progress.part(0, 0.05), **_picking(options))
        subjects = subjects_of(trials)
        for done, subject in enumerate(subjects):
            step = progress.part(0.05, 1).part(done / len(subjects), (done + 1) / len(subjects), f"Subject {subject}")
            prefix = f"Subject {subject}: " if subject else ""
            try:
                own_trials = [trial for trial in trials if trial.subject == subject]
                results[subject] = evaluate_gestures(own_trials, settings, progress=step)
                warnings += [prefix + warning for warning in results[subject].warnings]
            except InputError as refusal:
                warnings.append(f"{prefix}{refusal}")
    if not results:
        raise InputError(warnings[0])
    variants = list(next(iter(results.values())).comparison)
    means = {name: statistics.fmean(result.comparison[name] for result in results.values()) for name in variants}
    error = statistics.fmean(result.error for result in results.values())
    summary = {
        "decoder": settings.decoder,
        "error": error,
        "comparison": means,
        "subjects": [{"subject": subject, **summarise_evaluation(result)} for subject, result in results.items()],
        "warnings": warnings,
    }
    rows = [(subject, [result.error, *result.comparison.values()]) for subject, result in results.items()]
    cells = [(name, *map(percent, errors)) for name, errors in [*rows, ("Mean", [error, *means.values()])]]
    finish(options, summary, table(["Subject", "Error", *(VARIANT_NAMES[name] for name in variants)], cells))


def _picking(options: argparse.Namespace) -> dict[str, Any]:
    return {"subject": options.subject, "repetitions": options.repetitions, **shared.reading(options)}
