"""The rounds in which templates are found, and the last passes that place their firings."""

import dataclasses

import numpy as np

from emgstudio.needle.decomposition.firing_trains import REFRACTORY_S
from emgstudio.needle.decomposition.templates.fit import Template, TemplateFit, all_places
from emgstudio.needle.decomposition.templates.grouping import group_templates
from emgstudio.needle.decomposition.templates.peel_off import peel_off
from emgstudio.needle.decomposition.templates.seeding import seed_templates
from emgstudio.needle.decomposition.templates.tidying import prune, recentre, split
from emgstudio.needle.decomposition.templates.time_locked import is_time_locked, subtract_time_locked
from emgstudio.progress import Progress
from emgstudio.recording import Samples

_MOST_TEMPLATES = 28
_FEWEST_SEEDS, _MOST_SEEDS = 2, 12
_MOST_FORMS = 5
_WORK_PER_S = 7000
"""In windows times templates. It bounds the time for a crowded signal, and unlike a clock it is repeatable."""
_BACKGROUND_ROUNDS = 4
_QUICK_BREADTH = 2
_THOROUGH_BREADTH = 6
_DOUBTFUL = 40.0
"""A firing with less evidence is matched again in every pass."""


def learn_templates(fit: TemplateFit, rounds: int, progress: Progress, near: Samples | None = None) -> None:
    """Seed, match and tidy until a round adds nothing that lasts. The first seeds come from `near` those places.

    No round uses the firing pattern, so a train that comes out regular is evidence of a real unit.
    """
    changed: Samples | None = None
    count_before, idle = 0, 0
    work_left = _WORK_PER_S * max(len(fit.residual) / fit.signal.rate_hz, 10)
    for done in range(rounds):
        last = done == rounds - 1 or idle == 2 or work_left < 0
        if not last:
            room = min(_MOST_SEEDS, max(_FEWEST_SEEDS, _MOST_TEMPLATES - len(fit.templates)))
            seed_templates(fit, room, None if done else near)
        step = progress.part(done / rounds, (done + 1) / rounds)
        work_left -= peel_off(fit, step, _QUICK_BREADTH, places=None if last else changed)
        _reestimate(fit)
        prune(fit)
        parts = [] if last else _split_all(fit)
        for forms in fit.units().values():
            if len(forms) == 1:
                recentre(fit, forms[0])
        group_templates(fit)
        subtract_time_locked(fit)
        if last:
            break
        changed = np.append(all_places(each for each in parts if each in fit.templates), _doubtful(fit))
        idle = idle + 1 if len(fit.templates) <= count_before else 0
        count_before = max(count_before, len(fit.templates))


def relearn_templates(fit: TemplateFit, progress: Progress) -> None:
    """Find the forms of units that are known only by their trains, and templates for the background."""
    settled = list(fit.units())
    for _ in range(2):
        _reestimate(fit)
        _split_all(fit)
    group_templates(fit, settled)
    subtract_time_locked(fit, settled)
    _reestimate(fit)
    background = TemplateFit(dataclasses.replace(fit.signal, samples=fit.residual.copy()))
    learn_templates(background, _BACKGROUND_ROUNDS, progress)
    trains_s = [fit.train_s(forms) for forms in fit.units().values()]
    for template in background.templates:
        if not is_time_locked(background.train_s([template]), trains_s):
            fit.add(template.shape, template.places)
    group_templates(fit, settled)
    _reestimate(fit)


def place_firings(fit: TemplateFit, progress: Progress) -> None:
    """Place the firings for good, with each unit's firing pattern as a prior."""
    for done in range(2):
        patterns = {train_id: fit.pattern(forms) for train_id, forms in fit.units().items()}
        places = _doubtful(fit) if done else None
        peel_off(fit, progress.part(done / 2, (done + 1) / 2), _THOROUGH_BREADTH, patterns, places)
        _reestimate(fit)
        for template in fit.templates:
            fit.remove_firings(template, fit.evidence(template) < 0)
        for forms in fit.units().values():
            _drop_doubles(fit, forms)


def _split_all(fit: TemplateFit) -> list[Template]:
    parts = []
    for template in list(fit.templates):
        has_room = len(fit.templates) < _MOST_TEMPLATES and len(fit.units()[template.train_id]) < _MOST_FORMS
        if has_room and (half := split(fit, template)):
            parts += [template, half]
    return parts


def _drop_doubles(fit: TemplateFit, forms: list[Template]) -> None:
    """Neighbouring windows that were searched at the same time can each have given the unit a firing."""
    places = np.concatenate([form.places for form in forms])
    evidence, order = np.concatenate([fit.evidence(form) for form in forms]), np.argsort(places)
    close = np.flatnonzero(np.diff(places[order]) < REFRACTORY_S * fit.signal.rate_hz)
    firsts, seconds = order[close], order[close + 1]
    weaker = places[np.where(evidence[firsts] < evidence[seconds], firsts, seconds)]
    for form in forms:
        fit.remove_firings(form, np.isin(form.places, weaker))


def _reestimate(fit: TemplateFit) -> None:
    for template in fit.templates:
        fit.reestimate(template)
    fit.measure_noise()


def _doubtful(fit: TemplateFit) -> Samples:
    return np.concatenate([[], *(each.places[fit.evidence(each) < _DOUBTFUL] for each in fit.templates)])
