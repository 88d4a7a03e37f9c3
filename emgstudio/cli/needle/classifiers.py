"""`emgstudio needle train`, `classify` and `evaluate`"""

from __future__ import annotations

import argparse
from typing import Any

import emgstudio
from emgstudio.cli.common import options as shared
from emgstudio.cli.common.output import finish, progress_bar, table
from emgstudio.files.access import check_writable
from emgstudio.needle.classification.classifiers import CLASSIFIERS
from emgstudio.progress import Progress

MODEL_HELP = "a needle classifier, or built-in for the one that comes with the program"


def add_to(group: shared.Commands) -> None:
    training = shared.add_command(group, "train", train, "train a classifier on labelled subjects, and validate it")
    classifying = shared.add_command(group, "classify", classify, "give each subject's class scores and findings")
    evaluating = shared.add_command(
        group, "evaluate", evaluate, "cross-validate with subjects held out, or test a model"
    )
    classifying.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    classifying.add_argument("records", metavar="MANIFEST|FILE", help="a manifest, a study or a recording")
    shared.add_output(training, "MODEL", "where to save the classifier", required=True)
    training.add_argument("--test", metavar="MANIFEST", help="also test it on these subjects, and keep the result")
    training.add_argument("--name", default="", metavar="TEXT", help="what reports call the training set")
    training.add_argument("--test-name", default="", metavar="TEXT", help="what reports call the test set")
    training.add_argument("--credit", default="", metavar="TEXT", help="whose recordings these are")
    either = evaluating.add_mutually_exclusive_group()
    either.add_argument("--model", metavar="MODEL", help=f"test this in place of cross-validating: {MODEL_HELP}")
    for holder in (training, either):
        holder.add_argument("--classifier", choices=list(CLASSIFIERS), default=CLASSIFIERS.default)
    for parser in (training, evaluating):
        parser.add_argument("records", metavar="MANIFEST", help="a table of file, subject, label and muscle")
    for parser in (classifying, evaluating):
        shared.add_output(parser, "CSV", "save a row per subject", required=False)
    for parser in (training, classifying, evaluating):
        parser.add_argument("--muscle", default="", metavar="NAME", help="the muscle, where the records name none")
        shared.add_reading(parser)
        shared.add_scheduler(parser)


def train(options: argparse.Namespace) -> None:
    from emgstudio.reports.needle.classifier_words import training
    from emgstudio.reports.needle.summaries import summarise_classifier

    _check_output(options)
    with progress_bar() as progress:
        # The test set comes first, so that a slip in its name does not wait for the long part.
        test = _read(options, options.test, progress.part(0, 0.2), options.test_name) if options.test else None
        cohort = _read(options, options.records, progress.part(0.2 if test else 0, 0.95), options.name)
        model = emgstudio.train_classifier(
            cohort, options.classifier, test=test, credit=options.credit, progress=progress.part(0.95, 1)
        )
    emgstudio.save_model(model, options.out, overwrite=options.overwrite)
    lines = [training(model), *(line for each in model.validations for line in _validation_lines(each))]
    summary = {"model": str(options.out), **summarise_classifier(model), **_about(cohort), "warnings": model.warnings}
    finish(options, summary, [*lines, "", f"Saved as {options.out}"])


def classify(options: argparse.Namespace) -> None:
    from emgstudio.files.native.emgmodel import load_classifier
    from emgstudio.needle.classification.model import DISCLAIMER
    from emgstudio.reports.needle.classifier_words import accuracy, training, validation_title
    from emgstudio.reports.needle.summaries import summarise_classifier

    _check_output(options)
    model = load_classifier(options.model)
    with progress_bar() as progress:
        cohort = _read(options, options.records, progress)
    answers = model.classify(cohort)
    lines = [line for answer in answers for line in (*answer_lines(answer), "")]
    lines += [
        training(model),
        *(f"{validation_title(each)}: {accuracy(each)}." for each in model.validations),
        DISCLAIMER,
    ]
    summary = {**_answers(options, answers), **summarise_classifier(model), **_about(cohort), "notice": DISCLAIMER}
    finish(options, {**summary, "simulated": any(answer.simulated for answer in answers)}, lines)


def evaluate(options: argparse.Namespace) -> None:
    from emgstudio.files.native.emgmodel import load_classifier
    from emgstudio.reports.needle.summaries import summarise_validation

    _check_output(options)
    model = load_classifier(options.model) if options.model else None
    with progress_bar() as progress:
        cohort = _read(options, options.records, progress.part(0, 0.95))
        result = (
            model.test(cohort)
            if model
            else emgstudio.evaluate_classifier(cohort, options.classifier, progress=progress.part(0.95, 1))
        )
    summary = {
        "classifier": model.classifier if model else options.classifier,
        **summarise_validation(result.validation),
        **_answers(options, list(result.answers)),
        **_about(cohort),
        "simulated": any(answer.simulated for answer in result.answers),
        "warnings": result.warnings,
    }
    finish(options, summary, _validation_lines(result.validation)[1:])


def answer_lines(answer: emgstudio.Answer) -> list[str]:
    from emgstudio.reports.needle.classifier_words import finding, headline

    return [
        f"{answer.subject}: {headline(answer)}",
        *(f"  ! {warning}" for warning in answer.warnings),
        *(f"  - {finding(each, answer)}" for each in answer.findings),
        *(f"  {note}" for note in answer.notes),
    ]


def _validation_lines(validation: emgstudio.Validation) -> list[str]:
    from emgstudio.reports.needle import classifier_words as words

    confusion = [(label, *row) for label, row in zip(validation.labels, validation.confusion, strict=True)]
    return [
        "",
        f"{words.validation_title(validation)}: {words.accuracy(validation)}.",
        *table(words.RATE_TITLES, words.rate_rows(validation)),
        "",
        *table(["True \\ answer", *validation.labels], confusion),
        words.conclusive(validation),
    ]


def _check_output(options: argparse.Namespace) -> None:
    if options.out:
        check_writable(options.out, options.overwrite)


def _read(options: argparse.Namespace, path: str, progress: Progress, name: str = "") -> emgstudio.Cohort:
    choices = {"muscle": options.muscle, "scheduler": options.scheduler, **shared.reading(options)}
    return emgstudio.read_cohort(path, name=name, progress=progress, **choices)


def _answers(options: argparse.Namespace, answers: list[emgstudio.Answer]) -> dict[str, Any]:
    from emgstudio.reports.needle.summaries import summarise_answer

    if options.out:
        emgstudio.save_answers(answers, options.out, overwrite=options.overwrite)
    return {"subjects": [summarise_answer(answer) for answer in answers]}


def _about(cohort: emgstudio.Cohort) -> dict[str, Any]:
    return {
        "skipped": [vars(each) for each in cohort.skipped],
        "simulated": cohort.simulated,
        "warnings": cohort.warnings,
    }
