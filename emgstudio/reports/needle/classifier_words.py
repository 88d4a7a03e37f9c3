"""A classifier, its validation and its answers in words."""

from emgstudio.needle.classification.answer import Answer
from emgstudio.needle.classification.evidence import Evidence
from emgstudio.needle.classification.features.profile import BAND_HZ
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.needle.classification.validation import Validation
from emgstudio.reports.wording import counted, percent
from emgstudio.stats.intervals import Proportion

RATE_TITLES = ("Class", "Subjects", "Sensitivity (95 % CI)", "Specificity (95 % CI)")
OWN_BAND = (
    f"The classifier measures the whole pattern from {BAND_HZ[0]:g} to {BAND_HZ[1]:g} Hz. Its normals are those of its "
    "training set, and not the lab's controls."
)


def outcome(answer: Answer) -> str:
    return "Inconclusive" if answer.inconclusive else f"Most like {answer.label}"


def chance(score: float) -> str:
    """No classifier is certain."""
    if score > 0.99:
        return "over 99 %"
    return "under 1 %" if score < 0.01 else percent(score, 0)


def scores(answer: Answer) -> str:
    return ", ".join(f"{label} {chance(score)}" for label, score in answer.scores.items())


def headline(answer: Answer) -> str:
    """Percentages beside "inconclusive" would be read as an answer all the same."""
    return "Inconclusive." if answer.inconclusive else f"{outcome(answer)}. Scores: {scores(answer)}."


def finding(evidence: Evidence, answer: Answer) -> str:
    if evidence.weight is None or answer.inconclusive:
        return f"{evidence.text}."
    return f"{evidence.text}: speaks {'for' if evidence.weight > 0 else 'against'} {answer.label}."


def interval(share: Proportion | None) -> str:
    return f"{percent(share.value, 0)} ({100 * share.low:.0f} to {100 * share.high:.0f})" if share else "–"


def rate_rows(validation: Validation) -> list[list[str]]:
    sensitivity, specificity = validation.sensitivity, validation.specificity
    return [
        [label, str(sum(row)), interval(sensitivity[label]), interval(specificity[label])]
        for label, row in zip(validation.labels, validation.confusion, strict=True)
    ]


def validation_title(validation: Validation) -> str:
    how = "Cross-validated on" if validation.method == "cross-validation" else "Tested on"
    return f"{how} {validation.name}, {counted(validation.subjects, 'subject')}"


def accuracy(validation: Validation) -> str:
    share = validation.balanced_accuracy
    return f"{percent(share.value, 0)} balanced accuracy (95 % CI {100 * share.low:.0f} to {100 * share.high:.0f})"


def conclusive(validation: Validation) -> str:
    return f"{validation.conclusive} answers were conclusive, and {validation.conclusive_correct} of those were right."


def training(model: NeedleModel) -> str:
    basis = model.basis
    subjects = ", ".join(f"{basis.subjects.get(label, 0)} {label}" for label in model.labels)
    muscles = f"; {' and '.join(basis.muscles)}" if basis.muscles else ""
    kind = "simulated subjects" if model.simulated else "subjects"
    trained = f"The classifier '{model.classifier}' was trained on {kind} of {basis.name} ({subjects}{muscles})."
    return f"{trained} {model.credit}".strip()
