"""Which of a lab's class names mean health, a myopathy or a neurogenic disease."""

from typing import Literal

_NORMAL = ("normal", "healthy", "control", "controls", "nor")
_NEUROGENIC = ("als", "mnd", "sma", "radiculopathy", "polyneuropathy")


def kind_of(label: str) -> Literal["normal", "myopathic", "neurogenic"] | None:
    name = label.casefold()
    if name in _NORMAL:
        return "normal"
    if name == "myo" or name.startswith(("myopath", "myogen", "myosit")):
        return "myopathic"
    return "neurogenic" if name == "neuro" or name.startswith(("neuropath", "neurogen", *_NEUROGENIC)) else None


def reference_class(labels: list[str] | tuple[str, ...]) -> int:
    """The place of the class that the others are measured from: the normal one, or else the first by name."""
    return labels.index(min(labels, key=lambda label: (kind_of(label) != "normal", label)))
