"""Whether a recording is the right way up, to judge by its MUAPs."""

import numpy as np

from emgstudio.needle.editing.findings import Findings

_LEAST_UNITS = 2
_LEAST_SHARE = 0.65
_CLEARLY_STEEPER = 1.2


def seems_upside_down(findings: Findings) -> bool:
    """A near MUAP's steepest stroke runs from positive to negative.

    That is a hint and no more: a fibre at the cannula, or a positive sharp wave, goes the other way.
    """
    sign = -1 if findings.inverted else 1
    slopes = [sign * np.diff(unit.template_uv) for unit in findings.units if unit.counted]
    wrong = sum(slope.max() > _CLEARLY_STEEPER * -slope.min() for slope in slopes)
    return bool(wrong >= max(_LEAST_UNITS, _LEAST_SHARE * len(slopes)))
