"""Numbers and names as people read them."""

import math
from collections.abc import Sequence

from emgstudio.gesture.evaluation import Evaluation

VARIANT_NAMES = {"daubechies": "Daubechies", "optimal": "Optimal", "worst": "Worst", "spectrum": "Spectral bands"}


def percent(share: float | None, decimals: int = 1) -> str:
    return "–" if share is None else f"{100 * share:.{decimals}f} %"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def unit_name(unit: str | None) -> str:
    return "µV" if unit == "uV" else unit or "unit unknown"


def degrees(angles: Sequence[float]) -> str:
    return ", ".join(f"{name} = {round(math.degrees(angle))}°" for name, angle in zip("αβ", angles, strict=False))


def held_out_error(evaluation: Evaluation | None) -> str:
    if evaluation is None:
        return "error not measured"
    return f"{percent(evaluation.error)} error with {evaluation.held_out}s held out"
