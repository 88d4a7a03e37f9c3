"""The sorter's help with edits: placing one firing, resolving a superposition, splitting and refitting."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from emgstudio.dsp.interpolation import highest_place
from emgstudio.needle.decomposition.firing_trains import REFRACTORY_S, Rhythm, is_near
from emgstudio.needle.decomposition.templates.fit import HALF, Fit, Template
from emgstudio.needle.decomposition.templates.learning import relearn, settle
from emgstudio.needle.decomposition.templates.peel_off import match_at
from emgstudio.needle.decomposition.templates.tidying import halves
from emgstudio.needle.measures.motor_unit import MotorUnit
from emgstudio.needle.preprocessing.signal import Stretch
from emgstudio.progress import Progress
from emgstudio.recording import Samples

SAME_FIRING_S = 0.001

_ALIGN_S = 0.002


def align(fit: Fit, template: Template, time_s: float) -> float:
    """The time near `time_s` at which the template best fits what is left."""
    centre, reach = round(float(fit.signal.places(np.array(time_s)))), round(_ALIGN_S * fit.signal.rate_hz) + 1
    likeness = np.correlate(fit.residual[centre - reach - HALF : centre + reach + HALF + 1], template.shape)
    if not likeness.any():
        return time_s
    return float(fit.signal.times_s(np.array(centre - reach + highest_place(likeness))))


def resolve(fit: Fit, units: Sequence[MotorUnit], time_s: float) -> list[Samples]:
    """Each unit's train with the stretch around `time_s` explained anew. A firing that hardly moves stays put."""
    match_at(fit, round(float(fit.signal.places(np.array(time_s)))))
    trains_s = []
    for unit, template in zip(units, fit.templates, strict=True):
        found_s = fit.train_s([template])
        kept_s = unit.firings_s[is_near(unit.firings_s, found_s, 0.0001)]
        trains_s.append(np.sort(np.append(kept_s, found_s[~is_near(found_s, kept_s, 0.0001)])))
    return trains_s


def best_split(fit: Fit, template: Template) -> NDArray[np.bool_] | None:
    """The firings of one part, for the split that gives the most distinct shapes and the most regular trains."""
    train_s, potentials = fit.train_s([template]), fit.potentials(template)

    def merit(way: tuple[NDArray[np.bool_], float]) -> float:
        return way[1] + (Rhythm.of(train_s[way[0]]).regularity + Rhythm.of(train_s[~way[0]]).regularity) / 10

    ways = halves(potentials, potentials.mean(axis=0), 1 + len(train_s) // 20) if len(train_s) > 1 else []
    return max(ways, key=merit)[0] if ways else None


def refit(fit: Fit, units: Sequence[MotorUnit], excluded_s: Sequence[Stretch], progress: Progress) -> list[Samples]:
    """Each unit's train, matched anew over the whole signal, with the firings that were set by hand."""
    owners = [template.owner for template in fit.templates]
    with threadpool_limits(1):
        relearn(fit, progress.part(0, 0.6))
        settle(fit, progress.part(0.6, 1))
    pinned_anywhere_s = np.sort([time_s for unit in units for time_s in unit.remarks.pinned_s])
    trains_s = []
    for unit, owner in zip(units, owners, strict=True):
        found_s = fit.train_s(fit.units().get(owner, []))
        pinned_s, banned_s = np.sort(unit.remarks.pinned_s), np.sort(unit.remarks.banned_s)
        refused = is_near(found_s, banned_s, 2 * SAME_FIRING_S) | is_near(found_s, pinned_s, REFRACTORY_S)
        # A potential that the clinician gave to one unit is not given to a second as well.
        refused |= is_near(found_s, pinned_anywhere_s, SAME_FIRING_S) & ~is_near(found_s, unit.firings_s, SAME_FIRING_S)
        train_s = np.sort(np.append(found_s[~refused], pinned_s))
        for start_s, stop_s in excluded_s:
            train_s = train_s[(train_s < start_s) | (train_s > stop_s)]
        trains_s.append(train_s if len(train_s) else unit.firings_s)
    return trains_s
