"""Muscle names, as people type them."""

import re
import unicodedata
from typing import Literal

from emgstudio.needle.examination.anatomy import MUSCLES, Anatomy

__all__ = [
    "UNNAMED_MUSCLE",
    "Anatomy",
    "Side",
    "anatomy_of",
    "find_muscles",
    "muscle_kind",
    "muscle_name",
    "side_of",
    "with_side",
    "without_side",
]

Side = Literal["left", "right"]

UNNAMED_MUSCLE = "Unnamed muscle"

_SIDES: dict[str, Side] = {
    **dict.fromkeys(("left", "l", "lt", "sin"), "left"),
    **dict.fromkeys(("right", "r", "rt", "dx"), "right"),
}
_FILLERS = {"m", "musculus", "muscle"}
_SIDE_WORD = re.compile(rf"[(]?(?<![^\W_])(?:{'|'.join(_SIDES)})(?![^\W_])[.]?[)]?", re.IGNORECASE)
_SEGMENTS = [
    f"{part}{level}" for part, count in (("c", 8), ("t", 12), ("l", 5), ("s", 5)) for level in range(1, count + 1)
]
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
    words = " ".join(word for word in _words(name) if word not in _SIDES and word not in _FILLERS)
    return _SHORT_NAMES.get(words, words) or name.casefold()


def side_of(name: str) -> Side | None:
    """None where the name gives no side, or both."""
    sides = {_SIDES[word] for word in _words(name) if word in _SIDES}
    return sides.pop() if len(sides) == 1 else None


def without_side(name: str) -> str:
    if not side_of(name):
        return name
    bare = " ".join(_SIDE_WORD.sub(" ", name).split()).strip(" ,_-")
    return muscle_name(bare[:1].upper() + bare[1:])


def with_side(name: str, side: Side | None) -> str:
    """As it is stored: "Left biceps brachii". A side that the name had gives way."""
    bare = without_side(muscle_name(name))
    if side is None:
        return bare
    is_plain_word = bare[1:2].islower()  # "FDI" and "L5 paraspinals" keep their capitals.
    return f"{side.capitalize()} {bare[0].lower() + bare[1:] if is_plain_word else bare}"


def anatomy_of(name: str) -> Anatomy | None:
    """The listed muscle that a name means, with or without a side, or None."""
    return _BY_KIND.get(muscle_kind(name)) or _BY_KIND.get(muscle_kind(re.sub(r"[(].*?[)]", " ", name)))


def find_muscles(search: str = "") -> list[Anatomy]:
    """Search the list of muscles.

    Parameters
    ----------
    search
        The beginnings of words in a muscle's name, short name or nerve, or one of its roots. All must match.

    Returns
    -------
    list of Anatomy
        The best match first, and otherwise from head to foot. Each has a `name`, a `nerve` and `roots`.

    Examples
    --------
    >>> import emgstudio
    >>> [muscle.name for muscle in emgstudio.find_muscles("axillary C5")]
    ['Deltoid', 'Teres minor']
    """
    wanted = _words(search)

    def matches(*texts: str) -> bool:
        words = _words(" ".join(texts))
        return all(each in words if each in _SEGMENTS else any(w.startswith(each) for w in words) for each in wanted)

    found = [each for each in MUSCLES if matches(each.name, *each.short_names, each.nerve, *_each_root(each.roots))]
    exact = anatomy_of(search)
    return sorted(found, key=lambda each: (each is not exact, not matches(each.name)))


def _words(name: str) -> list[str]:
    return [word for word in re.split(r"[\s,.()_-]+", unicodedata.normalize("NFKC", name).casefold()) if word]


def _each_root(roots: str) -> list[str]:
    """With those inside a span, as C8 is in C7-T1."""
    span = re.search(r"(\w+)-(\w+)", roots.casefold())
    return [roots, *(_SEGMENTS[_SEGMENTS.index(span[1]) : _SEGMENTS.index(span[2])] if span else ())]


_BY_KIND = {muscle_kind(name): each for each in MUSCLES for name in (each.name, *each.short_names)}
