"""One pass of peel-off: the templates that best explain each active window are subtracted from the residual.

Unlike classic peel-off, a window first takes back its earlier firings, and weighs combinations of templates at once. So
an early mistake is not final.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgstudio.dsp.interpolation import add_at
from emgstudio.dsp.smoothing import smoothed
from emgstudio.lazy_imports import LazyModule
from emgstudio.needle.decomposition.firing_trains import FiringPattern
from emgstudio.needle.decomposition.templates.fit import HALF, TemplateFit, all_places
from emgstudio.needle.decomposition.templates.superposition import (
    FORBIDDEN,
    MOST_FIRINGS,
    STEPS,
    WIDTH,
    TemplateBank,
    resolve_superpositions,
)
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples

scipy_ndimage = LazyModule("scipy.ndimage")

_PLAIN_PRICE = 22.0
"""The squared error, in variances of the noise, that a firing must save where no firing pattern is known."""
_TIMING_S = 0.0001
"""How well a firing is timed, which turns a firing pattern's odds per second into odds."""

_RESIDUE = 0.001
"""The share of the energy nearby that counts as noise."""
_SITE_REACH = 25
_APART = WIDTH + HALF
_BATCH = 250
_WIDEST_BREADTH = 30
_PRICE_STEP = 5
_SITE_LEVEL = 2.5


def peel_off(
    fit: TemplateFit,
    progress: Progress,
    breadth: int,
    patterns: dict[int, FiringPattern] | None = None,
    places: Samples | None = None,
) -> int:
    """Wherever something is unexplained, and at `places` or else at every firing. Returns the work done.

    With firing `patterns` by `train_id`, a firing is cheap where its unit is due, and cannot follow another too soon.
    """
    if not fit.templates:
        return 0
    peeler = _PeelOff(fit, breadth, patterns)
    places = all_places(fit.templates) if places is None else places
    sites = np.unique(np.append(_unexplained(fit), places).astype(np.intp))
    work = 0
    for done, centres in _batches(sites, peeler.energy[sites]):
        progress.report(done, "Fitting templates")
        peeler.explain(centres)
        work += len(centres) * len(fit.templates)
    return work


def peel_off_at(fit: TemplateFit, centre: int) -> None:
    """One window, searched widely. No firing pattern is assumed but that no unit fires twice in a row."""
    if fit.templates:
        patterns = {template.train_id: FiringPattern() for template in fit.templates}
        _PeelOff(fit, _WIDEST_BREADTH, patterns).explain(np.array([centre]))


class _PeelOff:
    def __init__(self, fit: TemplateFit, breadth: int, patterns: dict[int, FiringPattern] | None) -> None:
        self._fit, self._breadth, self._patterns = fit, breadth, patterns
        shapes, train_ids = zip(*((template.shape, template.train_id) for template in fit.templates), strict=True)
        self._bank = TemplateBank(np.array(shapes), np.array(train_ids))
        self._noises = np.array([[template.noise] for template in fit.templates], dtype=np.float32)
        # Large and unstable MUAPs leave large remainders, which must not pay for a small unit's firing.
        self.energy = fit.whole.energy
        unrest = np.where(fit.signal.usable, _RESIDUE * self.energy, FORBIDDEN / 100).astype(np.float32)
        for template in fit.templates:
            variance = fit.instability(template) * smoothed(template.shape**2, 8.0)
            add_at(unrest, variance, template.places, np.ones(len(template.places)))
        self._unrest = sliding_window_view(unrest, WIDTH)[:, _PRICE_STEP // 2 :: _PRICE_STEP]

    def explain(self, centres: Indices) -> None:
        fit, starts = self._fit, centres - WIDTH // 2
        templates, spots = _take_back(fit, starts)
        prices = _prices(fit, starts, self._patterns) * (self._noises + self._unrest[starts, None])
        best = resolve_superpositions(
            self._bank, self._bank.singles(fit.residual, starts, prices), templates, spots, self._breadth
        )
        places = starts[:, None] + best.spots[:, 0] / STEPS
        for number, template in enumerate(fit.templates, 1):
            if (chosen := best.templates[:, 0] == number).any():
                fit.add_firings(template, places[chosen])


def _unexplained(fit: TemplateFit) -> Indices:
    """Where something is left that could be a firing."""
    power = smoothed(fit.residual**2, 6.0)
    weakest = min(template.energy for template in fit.templates)
    level = max(_SITE_LEVEL * float(np.median(power[fit.signal.usable])), weakest / 50)
    return np.flatnonzero((power > level) & (power == scipy_ndimage.maximum_filter1d(power, 2 * _SITE_REACH + 1)))


def _batches(sites: Indices, sizes: Samples) -> Iterator[tuple[float, Indices]]:
    """Windows that cover the sites, the largest first, in batches whose windows lie too far apart to interact."""
    covered = np.zeros(sites.max(initial=0) + _APART + 1, dtype=bool)
    taken = np.zeros(len(covered), dtype=np.int64)
    rounds: dict[int, list[int]] = {}
    for site in sites[np.argsort(-sizes, kind="stable")].tolist():
        if not covered[site]:
            used = int(taken[site])
            free = ~used & (used + 1)  # The lowest bit that is not set: the first batch with no window nearby.
            rounds.setdefault(free, []).append(site)
            covered[site - _SITE_REACH : site + _SITE_REACH + 1] = True
            taken[site - _APART : site + _APART] |= free
    total, done = sum(map(len, rounds.values())), 0
    for _, centres in sorted(rounds.items()):
        for batch in np.array_split(np.sort(centres), 1 + len(centres) // _BATCH):
            yield done / total, batch
            done += len(batch)


def _take_back(fit: TemplateFit, starts: Indices) -> tuple[Indices, Indices]:
    """Take the firings in these windows out of the fit, and return them as a combination to beat."""
    templates, spots = np.zeros((2, len(starts), MOST_FIRINGS), dtype=np.intp)
    filled = np.zeros(len(starts), dtype=np.intp)
    for number, template in enumerate(fit.templates, 1):
        windows = np.searchsorted(starts, template.places, side="right") - 1
        offsets = np.rint((template.places - starts[windows]) * STEPS).astype(np.intp)
        inside = (windows >= 0) & (offsets < WIDTH * STEPS)
        noted = inside & (filled[windows] < MOST_FIRINGS)
        windows = windows[noted]
        templates[windows, filled[windows]], spots[windows, filled[windows]] = number, offsets[noted]
        filled[windows] += 1
        fit.remove_firings(template, inside)
    return templates, spots


def _prices(fit: TemplateFit, starts: Indices, patterns: dict[int, FiringPattern] | None) -> Samples:
    """``(windows, templates, steps)``, as twice the log odds against a firing."""
    if patterns is None:
        return np.full((len(starts), len(fit.templates), 1), _PLAIN_PRICE, dtype=np.float32)
    times_s = fit.signal.times_s(starts[:, None] + np.arange(_PRICE_STEP / 2, WIDTH, _PRICE_STEP))
    prices = {}
    for train_id, templates in fit.units().items():
        train_s = np.concatenate([[-np.inf], fit.train_s(templates), [np.inf]])
        after = np.searchsorted(train_s, times_s)
        odds = _TIMING_S * patterns[train_id].chance_hz(times_s - train_s[after - 1], train_s[after] - times_s)
        prices[train_id] = np.where(odds > 0, -2 * np.log(np.clip(odds, 1e-12, 0.1)), FORBIDDEN / 1e4)
    return np.stack([prices[each.train_id] for each in fit.templates], axis=1, dtype=np.float32)
