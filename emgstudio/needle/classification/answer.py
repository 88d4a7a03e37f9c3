"""What a classifier says of one subject."""

from dataclasses import dataclass

from emgstudio.needle.classification.evidence import Evidence


@dataclass(frozen=True)
class Answer:
    """What a needle classifier says of one subject. It is decision support, and not a diagnosis.

    Attributes
    ----------
    subject
        The subject's name.
    label
        The best class, even if the answer is inconclusive.
    scores
        Each class's probability from 0 to 1, if all classes were equally common.
    inconclusive
        Whether there is reason to doubt the label.
    findings
        The measures behind the answer, each with its `measure`, `value`, `usual_low`, `usual_high`, `position`,
        `weight` and `text`.
    warnings
        The reasons for doubt, and any problems with the subject's records.
    notes
        What is worth knowing, but casts no doubt.
    truth
        The subject's own label, if they have one.
    simulated
        Whether simulated signal went into it.
    """

    subject: str
    label: str
    scores: dict[str, float]
    inconclusive: bool
    findings: tuple[Evidence, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    truth: str | None
    simulated: bool
