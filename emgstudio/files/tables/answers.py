"""A classifier's answers as CSV."""

from collections.abc import Sequence
from pathlib import Path

from emgstudio.files.access import PathLike
from emgstudio.files.cells import number_cell, text_cell
from emgstudio.files.tables.titled import write_table
from emgstudio.needle.classification.answer import Answer


def save_answers(answers: Sequence[Answer], path: PathLike, *, overwrite: bool = False) -> None:
    """Save a classifier's answers as a CSV table, with a row for each subject.

    Parameters
    ----------
    answers
        As `NeedleModel.classify` gives them.
    path
        The new file.
    overwrite
        Whether a file that exists may be replaced.
    """
    labels = list(answers[0].scores) if answers else []
    rows = (
        [
            *map(text_cell, (answer.subject, answer.truth or "", answer.label)),
            *(str(flag).lower() for flag in (answer.inconclusive, answer.simulated)),
            *(number_cell(answer.scores[label]) for label in labels),
            "; ".join(finding.text for finding in answer.findings),
            text_cell(" ".join(answer.warnings)),
        ]
        for answer in answers
    )
    scores = [f"score_{label}" for label in labels]
    titles = ["subject", "truth", "label", "inconclusive", "simulated", *scores, "findings", "warnings"]
    write_table(Path(path), titles, rows, overwrite)
