"""Between passes: which templates are really two, and which are nothing."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from emgstudio.needle.fitting.fit import Fit, Template, focus, robust_average
from emgstudio.needle.fitting.shapes import HALF, LENGTH, read_at, slope, smoothed
from emgstudio.needle.rhythm import CLOSE_S, Rhythm
from emgstudio.recording import Samples

FEWEST_FIRINGS = 4

_SEPARATION = 3.6
FORM = 0.03
WORTH = 60.0
_TRUSTED = 3.0
_CLEAR = 1.5
_FEWEST_CLEAR = 4
_CLEAR_SHARE = 0.2
_FAINTEST = 40.0


def prune(fit: Fit, spared: Collection[int] = ()) -> None:
    """Drop firings without evidence, and irregular templates that are too faint or seldom seen alone."""
    for template in [each for each in fit.templates if each.owner not in spared]:
        fit.unfire(template, fit.evidence(template) < _TRUSTED)
        clear = int((fit.misfits(template, alone=True) < _CLEAR).sum())
        faint = template.energy < _FAINTEST * template.noise
        if (faint or clear < max(_FEWEST_CLEAR, _CLEAR_SHARE * len(template.places))) and not (
            clear >= _FEWEST_CLEAR and Rhythm.of(fit.train_s([template])).is_regular
        ):
            fit.remove(template)


def recentre(fit: Fit, template: Template) -> None:
    power = smoothed(template.shape**2, 6.0) ** 2
    shift = round(float(power @ (np.arange(LENGTH) - HALF) / (power.sum() + 1e-12)))
    if abs(shift) > 4:
        shift_template(fit, template, shift)


def shift_template(fit: Fit, template: Template, shift: float) -> None:
    """The same firings, marked `shift` samples later in the potential."""
    shape = read_at(np.pad(template.shape, LENGTH), np.array([LENGTH + HALF + shift]))[0]
    fit.rewrite(template, shape, template.places + shift, template.gains)


def split(fit: Fit, template: Template) -> Template | None:
    """Part its firings in two if they have two shapes, or two rhythms."""
    if len(template.places) < 3 * FEWEST_FIRINGS:
        return None
    potentials, train_s = fit.potentials(template), fit.signal.times_s(template.places)
    crowded = np.mean(np.diff(train_s) < CLOSE_S) > 0.06
    best, best_score = None, 1.0
    for second, separation in halves(potentials, template.shape):
        shares = second.mean() * (1 - second.mean())
        difference = np.median(potentials[second], axis=0) - np.median(potentials[~second], axis=0)
        distance = float(difference**2 @ focus(template.shape))
        score = 0.0
        if distance > 0.3 * FORM * template.energy and distance * shares * len(second) > WORTH * fit.variance:
            score = separation / _SEPARATION
            if crowded:
                rhythm = Rhythm.of(train_s)
                gain = Rhythm.of(train_s[second]).regularity + Rhythm.of(train_s[~second]).regularity
                score = max(score, (gain - rhythm.regularity) / 8, 1.01 * (rhythm.regularity < 0.1 * len(second)))
            elif distance < FORM * template.energy:
                score = 0
        if score > best_score:
            best, best_score = second, score
    if best is None:
        return None
    places = template.places
    fit.rewrite(template, robust_average(potentials[~best]), places[~best])
    return fit.add(robust_average(potentials[best]), places[best], template.owner)


def halves(
    potentials: Samples, shape: Samples, fewest: int = FEWEST_FIRINGS + 1
) -> list[tuple[NDArray[np.bool_], float]]:
    """Ways to part potentials in two along their main differences, each with its gap in standard deviations."""
    weights = focus(shape) ** 0.5
    deviations, rise = (potentials - shape) * weights, slope(shape) * weights
    deviations -= np.outer(deviations @ rise, rise) / (rise @ rise + 1e-12)
    sizes = np.linalg.norm(deviations, axis=1)
    deviations *= np.minimum(1, np.quantile(sizes, 0.85) / (sizes + 1e-12))[:, None]
    deviations -= deviations.mean(axis=0)
    directions = np.linalg.eigh(deviations.T @ deviations)[1][:, -2:]
    found = []
    for values in (deviations @ directions).T:
        ordered, counts = np.sort(values), np.arange(1, len(values))
        between = np.cumsum(ordered)[:-1] ** 2 * len(values) / (counts * counts[::-1])
        between[np.minimum(counts, counts[::-1]) < fewest] = 0
        second = values > ordered[between.argmax()]
        if min(second.sum(), (~second).sum()) >= fewest:
            within = max(values @ values - between.max(), 1e-12) / len(values)
            found.append((second, float(values[second].mean() - values[~second].mean()) / within**0.5))
    return found
