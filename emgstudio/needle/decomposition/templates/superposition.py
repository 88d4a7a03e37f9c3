"""Resolving superpositions: a beam search for the sum of templates that explains a window, in many windows at a time.

A combination's cost is its squared error plus a price for each firing. That is a sum of one term per firing and one
per pair of firings, which are both looked up in tables, so the search never touches a waveform.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emgstudio.dsp.interpolation import SINC_REACH, upsampler
from emgstudio.needle.decomposition.templates.fit import HALF, LENGTH
from emgstudio.needle.decomposition.templates.similarity import cross_correlations
from emgstudio.recording import Indices, Samples

WIDTH = 100
"""The samples in which a window's firings may lie."""
STEPS = 4
"""Firings are placed to one part in this many of a sample."""
MOST_FIRINGS = 6
FORBIDDEN = 1e12

_SPOTS = WIDTH * STEPS
_PADDED = WIDTH + 2 * SINC_REACH
_NUDGES = np.arange(-3, 4)
_CHILDREN = 3
_CACHED_VALUES = 100_000
_BLOCK = 20


class Combinations(NamedTuple):
    """Per window and alternative, each firing's template and spot. Templates count from 1; 0 is an empty slot."""

    templates: Indices
    spots: Indices
    costs: Samples

    def best(self, count: int = 1) -> Combinations:
        order = np.argsort(self.costs, axis=1, kind="stable")[:, :count]
        rows = np.arange(len(order))[:, None]
        return Combinations(self.templates[rows, order], self.spots[rows, order], self.costs[rows, order])


class TemplateBank:
    """The tables for one set of templates. Two forms of one unit are never used together."""

    def __init__(self, shapes: Samples, train_ids: Indices) -> None:
        self.count = count = len(shapes)
        self.energies = np.sum(shapes**2, axis=1)
        placed = sliding_window_view(np.pad(shapes, ((0, 0), (_PADDED - 1, _PADDED - 1))), _PADDED + LENGTH - 1, axis=1)
        self._atoms = placed[:, ::-1].reshape(count * _PADDED, -1)
        self.pairs = np.zeros((count + 1, count + 1, 2 * _SPOTS + 1), dtype=np.float32)
        self.pairs[1:, 1:] = 2 * cross_correlations(shapes, STEPS, WIDTH)
        self.pairs[1:, 1:][train_ids[:, None] == train_ids] = FORBIDDEN
        by_phase = self.pairs[:, 1:, :-1].reshape(count + 1, count, -1, STEPS).transpose(0, 3, 1, 2)
        self._pair_rows = sliding_window_view(np.ascontiguousarray(by_phase[..., : 2 * WIDTH]), WIDTH, axis=3)
        self.hashes = np.append(0, np.random.default_rng(0).integers(1, 2**40, count))

    def singles(self, residual: Samples, starts: Indices, prices: Samples) -> Samples:
        """``(windows, templates + 1, spots)``: what each firing alone adds to the cost. `prices` span the window."""
        stretches = sliding_window_view(residual, _PADDED + LENGTH - 1)[starts - HALF - SINC_REACH]
        products = (-2 * stretches @ self._atoms.T).reshape(len(starts), self.count, _PADDED)
        # Between samples the products are interpolated, a short block at a time, which is cheaper than computing them.
        blocks = sliding_window_view(products, _BLOCK + 2 * SINC_REACH, axis=2)[:, :, ::_BLOCK]
        fine = blocks.reshape(-1, blocks.shape[3]) @ upsampler(_BLOCK, STEPS)
        singles = np.empty((len(starts), self.count + 1, prices.shape[2], _SPOTS // prices.shape[2]), dtype=np.float32)
        singles[:, 0] = 0
        fixed = (prices + self.energies[:, None]).astype(np.float32)[..., None]
        np.add(fine.reshape(singles[:, 1:].shape), fixed, out=singles[:, 1:])
        return singles.reshape(len(starts), -1, _SPOTS)

    def pair_rows(self, templates: Indices, spots: Indices) -> Samples:
        """For each given firing, its pair term with every template at every whole sample."""
        start, phase = np.divmod(_SPOTS - spots, STEPS)
        return self._pair_rows[templates, phase, :, start]


def resolve_superpositions(
    bank: TemplateBank, singles: Samples, templates: Indices, spots: Indices, breadth: int
) -> Combinations:
    """The cheapest combination found for each window, which is never dearer than the one given."""
    search = _BeamSearch(bank, singles)
    everywhere = np.arange(len(singles))
    given = search.realigned(everywhere, templates[:, None], spots[:, None])
    best = _joined(search.grow(breadth), given).best()
    crowded = everywhere
    for _ in range(breadth // 2):
        crowded = crowded[np.count_nonzero(best.templates[crowded, 0], axis=1) > 1]
        if not len(crowded):
            break
        exchanged = search.exchange(crowded, best.templates[crowded, 0], best.spots[crowded, 0])
        crowded = crowded[_improve(best, crowded, exchanged)]
    return best


class _BeamSearch:
    def __init__(self, bank: TemplateBank, singles: Samples) -> None:
        self._bank, self._singles = bank, singles
        self._coarse = np.ascontiguousarray(singles[:, 1:, ::STEPS])

    def grow(self, breadth: int) -> Combinations:
        """A beam search that adds one firing at a time."""
        count = len(self._singles)
        shape = (count, 1, MOST_FIRINGS)
        best = Combinations(np.zeros(shape, np.intp), np.zeros(shape, np.intp), np.zeros((count, 1)))
        windows, templates, spots = np.arange(count), best.templates[..., :0], best.spots[..., :0]
        for depth in range(min(MOST_FIRINGS, self._bank.count)):
            children = self._extended(windows, templates, spots, _CHILDREN if depth else breadth + 1)
            beam = self._distinct(children).best(breadth)
            improved = _improve(best, windows, beam.best())
            windows, templates, spots = windows[improved], beam.templates[improved], beam.spots[improved]
            if not len(windows):
                break
        return best

    def exchange(self, windows: Indices, templates: Indices, spots: Indices) -> Combinations:
        """The best of leaving each firing out in turn, with or without another in its place."""
        order = np.argsort(-templates, axis=1, kind="stable")[:, : np.count_nonzero(templates, axis=1).max()]
        size = order.shape[1]
        others = order[:, (np.arange(size)[:, None] + np.arange(1, size)) % size]
        rows = np.arange(len(windows))[:, None, None]
        templates, spots = templates[rows, others], spots[rows, others]
        fewer = self.realigned(windows, templates, spots)
        return _joined(self._extended(windows, templates, spots, 2), fewer).best()

    def realigned(self, windows: Indices, templates: Indices, spots: Indices) -> Combinations:
        """Each firing in turn moves to its best spot nearby, the newest first."""
        shape = templates.shape
        flat_templates, flat_spots = (
            each.reshape(shape[0] * shape[1], shape[2]).T.copy() for each in (templates, spots)
        )
        slots = [slot for slot, each in enumerate(flat_templates) if each.any()]
        singles, pairs, kinds = self._singles.ravel(), self._bank.pairs.ravel(), self._bank.count + 1
        single_at = (np.repeat(windows, shape[1]) * kinds + flat_templates) * _SPOTS
        pair_at = (flat_templates[:, None] * kinds + flat_templates) * (2 * _SPOTS + 1) + _SPOTS
        single_runs, pair_runs = (sliding_window_view(table, len(_NUDGES)) for table in (singles, pairs))
        for slot in slots[::-1] * min(len(slots), 2):
            first = np.clip(flat_spots[slot] + _NUDGES[0], 0, _SPOTS - len(_NUDGES))
            costs = single_runs[single_at[slot] + first]
            for other in slots:
                if other != slot:
                    costs += pair_runs[pair_at[other, slot] + first - flat_spots[other]]
            flat_spots[slot] = first + costs.argmin(axis=1)
        totals = np.zeros(shape[0] * shape[1])
        for place, slot in enumerate(slots):
            totals += singles[single_at[slot] + flat_spots[slot]]
            for other in slots[:place]:
                totals += pairs[pair_at[other, slot] + flat_spots[slot] - flat_spots[other]]
        return Combinations(templates, flat_spots.T.reshape(shape), totals.reshape(shape[:2]))

    def _extended(self, windows: Indices, templates: Indices, spots: Indices, count: int) -> Combinations:
        """Each combination with each of its `count` most promising further firings."""
        places = np.empty((*templates.shape[:2], self._bank.count), dtype=np.intp)
        lowest = np.empty(places.shape, dtype=np.float32)
        step = 1 + _CACHED_VALUES // (places[0].size * WIDTH)
        for rows in (slice(first, first + step) for first in range(0, len(windows), step)):
            costs = self._coarse[windows[rows], None]
            for slot in np.flatnonzero(templates[rows].any(axis=(0, 1))):
                terms = self._bank.pair_rows(templates[rows, :, slot], spots[rows, :, slot])
                costs = np.add(terms, costs, out=terms)
            places[rows] = best = costs.argmin(axis=3)
            lowest[rows] = costs.reshape(-1, WIDTH)[np.arange(best.size), best.ravel()].reshape(best.shape)
        chosen = np.argsort(lowest, axis=2, kind="stable")[..., :count]
        added = chosen + 1, STEPS * np.take_along_axis(places, chosen, axis=2)
        templates, spots = (
            np.concatenate([old.repeat(chosen.shape[2], axis=1), new.reshape(len(windows), -1, 1)], axis=2)
            for old, new in zip((templates, spots), added, strict=True)
        )
        return self.realigned(windows, templates, spots)

    def _distinct(self, combinations: Combinations) -> Combinations:
        """Of those that use the same templates, only the cheapest stays in the running."""
        ordered = combinations.best(combinations.costs.shape[1])
        hashes = self._bank.hashes[ordered.templates].sum(axis=2)
        ordered.costs[np.tril(hashes[:, :, None] == hashes[:, None], -1).any(axis=2)] = np.inf
        return ordered


def _joined(wide: Combinations, narrow: Combinations) -> Combinations:
    padding = ((0, 0), (0, 0), (0, wide.templates.shape[2] - narrow.templates.shape[2]))
    return Combinations(
        np.concatenate([wide.templates, np.pad(narrow.templates, padding)], axis=1),
        np.concatenate([wide.spots, np.pad(narrow.spots, padding)], axis=1),
        np.concatenate([wide.costs, narrow.costs], axis=1),
    )


def _improve(best: Combinations, windows: Indices, found: Combinations) -> Indices:
    """Note in `best` what `found` does better, and return where in `windows` that is."""
    better = np.flatnonzero(found.costs[:, 0] < best.costs[windows, 0] - 1e-5 * np.abs(found.costs[:, 0]) - 1e-3)
    size, rows = found.templates.shape[2], windows[better]
    best.templates[rows], best.costs[rows] = 0, found.costs[better]
    best.templates[rows, :, :size], best.spots[rows, :, :size] = found.templates[better], found.spots[better]
    return better
