"""What a classifier says of one subject."""

from dataclasses import dataclass

from emgstudio.needle.classification.evidence import Evidence


@dataclass(frozen=True)
class Answer:
    subject: str
    label: str
    """The best class, even if the answer is inconclusive."""
    scores: dict[str, float]
    """Probabilities, if all classes were equally common."""
    inconclusive: bool
    findings: tuple[Evidence, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    """What is worth knowing, but casts no doubt."""
    truth: str | None
    simulated: bool
