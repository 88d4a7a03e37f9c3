"""Muscle names, as people type them."""

import re
import unicodedata

UNNAMED_MUSCLE = "Unnamed muscle"

_SIDES = {"left", "right", "l", "r", "lt", "rt", "sin", "dx", "m", "musculus", "muscle"}
_SHORT_NAMES = {
    "apb": "abductor pollicis brevis",
    "biceps": "biceps brachii",
    "deltoideus": "deltoid",
    "fdi": "first dorsal interosseous",
    "ta": "tibialis anterior",
    "triceps": "triceps brachii",
}


def muscle_name(typed: str) -> str:
    return " ".join(typed.split()) or UNNAMED_MUSCLE


def muscle_kind(name: str) -> str:
    """The same for both sides and for a usual short name: "Left biceps" and "biceps brachii (R)" are one kind."""
    words = " ".join(
        word
        for word in re.split(r"[\s,.()_-]+", unicodedata.normalize("NFKC", name).casefold())
        if word and word not in _SIDES
    )
    return _SHORT_NAMES.get(words, words) or name.casefold()
