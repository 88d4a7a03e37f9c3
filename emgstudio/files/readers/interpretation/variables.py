"""Named arrays, as MATLAB and NumPy save them: finding the signals among them, and what is said about each."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from emgstudio.errors import InputError, MissingInfoError
from emgstudio.files.readers.contents import MOST_CHANNELS, Contents, Request, check_limit, marker
from emgstudio.files.readers.interpretation.columns import Column, interpret
from emgstudio.files.readers.interpretation.headings import Heading, heading_of, role_of
from emgstudio.files.readers.interpretation.timing import SECONDS_PER
from emgstudio.recording import Span

Variables = Mapping[str, Any]

_RATE = r"f_?s|s_?f|srate|sfreq|sr|(sampl\w*?[ _]?)?(rate|freq(uency)?)([ _(\[]*hz[)\]]?)?"
_NAMES = r"(chan(nel)?s?|ch)_?(names?|labels?)?|labels|names|titles?|description|muscles"
_SHORTER_SHARE = 0.02
_DEEPEST = 6


def stated_rate_hz(variables: Variables) -> float | None:
    if rates := [rate for rate in map(_scalar, _called(variables, _RATE)) if rate]:
        return rates[0]
    unit = "".join(texts(next(_called(variables, "isi_units"), "s")))
    step_names = "dt|interval|isi" if "isi_units" in variables else "dt|interval"
    step = next(filter(None, map(_scalar, _called(variables, step_names))), None)
    return float(f"{1 / step / SECONDS_PER[unit]:.10g}") if step and step != 1 and unit in SECONDS_PER else None


def texts(value: Any) -> list[str]:
    """Empty for anything but text."""
    if not isinstance(value, list | str | np.ndarray):
        return []
    items = value if isinstance(value, list) else np.ravel(value).tolist()
    plain = [
        "" if isinstance(each, np.ndarray | list) and not len(each) else each for each in items[: MOST_CHANNELS * 64]
    ]
    return [each.strip() for each in plain] if all(isinstance(each, str) for each in plain) else []


def find_signals(name: str, variables: Variables, request: Request) -> Contents:
    scopes = list(_scopes(variables, {}, "", 0))
    longest = max((max(array.shape) for _, arrays, _ in scopes for array in arrays.values()), default=0)
    parts = []
    for prefix, arrays, facts in scopes:
        turned = {
            key: _as_columns(name, key, each, request)
            for key, each in arrays.items()
            if max(each.shape) >= _SHORTER_SHARE * longest
        }
        for length in dict.fromkeys(map(len, turned.values())):
            alike = {key: each for key, each in turned.items() if len(each) == length}
            columns = [
                column for key, each in alike.items() for column in _columns(prefix + key, each, facts, len(alike) == 1)
            ]
            if any(heading.role in ("", "emg") for heading, _ in columns):
                # A rate beside arrays of several lengths is that of the longest at most.
                rate_hz = stated_rate_hz(facts) if length == max(map(len, turned.values())) else None
                parts.append(interpret(name, columns, request, rate_hz))
    if not parts:
        raise InputError(f"{name} holds no vector or matrix of numbers. Save the signal as samples by channels.")
    main = max(parts, key=lambda part: part.channels[0].count)
    channels = [channel for part in parts for channel in part.channels]
    spans, markers = (_exported(variables, kind) for kind in ("span", "marker"))
    simulated = bool(_scalar(variables.get("simulated")))
    return dataclasses.replace(
        main, channels=channels, spans=spans or main.spans, markers=markers or main.markers, simulated=simulated
    )


def _scopes(
    variables: Variables, outer: Variables, prefix: str, depth: int
) -> Iterator[tuple[str, dict[str, Any], Variables]]:
    """Each struct's arrays, with its other fields and those of the structs around and directly within it."""
    inner = {key: value for key, value in variables.items() if isinstance(value, Mapping)}
    headers = {key: value for each in inner.values() for key, value in each.items() if _scalar(value)}
    facts, arrays = {**variables, **{k: v for k, v in {**headers, **outer}.items() if k not in variables}}, {}
    for key, value in variables.items():
        cells = enumerate(value[:MOST_CHANNELS], 1) if isinstance(value, list) else [(0, value)]
        for number, each in cells:
            is_fact = re.fullmatch(rf"{_RATE}|(span|marker)_times_s|__.*", key, re.IGNORECASE)
            if (
                isinstance(each, np.ndarray)
                and each.dtype.kind in "fiub"
                and each.ndim in (1, 2)
                and each.size > 1
                and not is_fact
            ):
                arrays[f"{key} {number}" if number else key] = each
    yield prefix, arrays, facts
    if depth >= _DEEPEST:
        return
    for key, value in inner.items():
        yield from _scopes(value, {k: v for k, v in facts.items() if k not in headers}, f"{prefix}{key}.", depth + 1)


def _as_columns(name: str, key: str, array: Any, request: Request) -> Any:
    matrix, hint = array.reshape(len(array), -1), request.hints.channels_in
    if hint == "auto" and min(matrix.shape) > 16 and max(matrix.shape) < 4 * min(matrix.shape):
        shape = " by ".join(map(str, matrix.shape))
        raise MissingInfoError(
            f"'{key}' in {name} is {shape}. Say whether rows or columns hold its channels.", "channels_in"
        )
    by_rows = matrix.shape[0] < matrix.shape[1] if hint == "auto" else hint == "rows" and array.ndim == 2
    matrix = matrix.T if by_rows else matrix
    check_limit(name, matrix.shape[1], MOST_CHANNELS, "channels")
    return matrix


def _columns(key: str, matrix: Any, facts: Variables, alone: bool) -> Iterator[Column]:
    count, last = matrix.shape[1], key.rpartition(".")[2]
    if (own := heading_of(last)).role:
        yield own, matrix[:, 0].astype(float)
        return
    names, units = (
        next((each for each in map(texts, _called(facts, pattern)) if len(each) in sizes), [])
        for pattern, sizes in ((_NAMES, [count] if alone or count > 1 else []), ("units?", (count, 1)))
    )
    for place in range(count):
        unit = (units[place % len(units)] if units else None) or own.unit
        plain = key.removesuffix(last) + own.name if not alone or "emg" in key.casefold() or "." in key else ""
        numbered = f"{plain} {place + 1}" if plain and count > 1 else plain
        heading = heading_of(names[place], unit) if names else Heading(numbered, unit)
        heading.role = "emg" if "emg" in key.casefold() and not role_of(heading.name) else heading.role
        yield heading, matrix[:, place].astype(float)


def _exported(variables: Variables, kind: str) -> list[Span]:
    times_s = np.reshape(variables.get(f"{kind}_times_s", ()), (-1, 2 if kind == "span" else 1)).tolist()
    pairs = zip(times_s, texts(variables.get(f"{kind}_labels", [])), strict=False)
    return [Span(each[0], each[1], label) if kind == "span" else marker(each[0], label) for each, label in pairs]


def _called(variables: Variables, pattern: str) -> Iterator[Any]:
    return (value for key, value in variables.items() if re.fullmatch(pattern, key, re.IGNORECASE))


def _scalar(value: Any) -> float | None:
    """Also of one number that is repeated for each channel."""
    if isinstance(value, str):
        return float(value) if re.fullmatch(r"\d+(\.\d+)?", value.strip()) else None
    if not isinstance(value, int | float | np.number | np.ndarray) or np.asarray(value).dtype.kind not in "fiub":
        return None
    values = np.ravel(value)
    return float(values[0]) if 0 < len(values) <= MOST_CHANNELS and values.min() == values.max() > 0 else None
