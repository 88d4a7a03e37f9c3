"""Arbitrary edits for property tests, and a description of a result by which two can be compared."""

import numpy as np
from hypothesis import strategies as st

from emgstudio import Findings


def _pick(items, share):
    return items[int(share * len(items)) % len(items)]


def _on_unit(edit):
    def on_unit(found, first, second, text):
        if not found.units:
            return found
        unit, other = _pick(found.units, first), _pick(found.units, second)
        return edit(found, unit.id, other.id, _pick(unit.firings_s, second), text)

    return on_unit


_KINDS = [
    _on_unit(lambda found, unit, *_: found.accept([unit])),
    _on_unit(lambda found, unit, *_: found.reject([unit])),
    _on_unit(lambda found, unit, *_: found.discard([unit])),
    _on_unit(lambda found, unit, *_: found.split(unit)),
    _on_unit(lambda found, unit, other, *_: found.merge([unit, other])),
    _on_unit(lambda found, unit, _, time_s, __: found.split(unit, [time_s])),
    _on_unit(lambda found, unit, _, time_s, __: found.remove_firing(unit, time_s)),
    _on_unit(lambda found, unit, other, time_s, _: found.reassign_firing(unit, time_s, other)),
    _on_unit(lambda found, _, other, time_s, __: found.add_firing(other, time_s)),
    _on_unit(lambda found, unit, _, time_s, __: found.set_markers(unit, (-time_s, 3))),
    _on_unit(lambda found, unit, _, __, text: found.write_note(unit, text)),
    lambda found, first, *_: found.add_firing(None, first * found.signal.duration_s),
    lambda found, first, *_: found.resolve(first * found.signal.duration_s),
    lambda found, first, second, _: found.exclude(*np.sort([first, second]) * found.signal.duration_s),
    lambda found, *_: found.refit(),
    lambda found, *_: found.restore(),
]
_SHARES = st.integers(0, 100).map(lambda percent: percent / 100)

EDITS = st.builds(
    lambda kind, *values: lambda found: kind(found, *values), st.sampled_from(_KINDS), _SHARES, _SHARES, st.text()
)


def described(findings):
    if findings is None:
        return None
    units = [
        (
            unit.id,
            unit.firings_s.tolist(),
            unit.template_uv.tobytes(),
            unit.average.spread_uv.tobytes(),
            unit.measures,
            unit.quality,
            unit.remarks,
        )
        for unit in findings.units
    ]
    plain = {name: getattr(findings, name) for name in Findings.__dataclass_fields__}
    return {
        **plain,
        "units": units,
        "candidates_s": findings.candidates_s.tolist(),
        "automatic": described(findings.automatic),
    }
