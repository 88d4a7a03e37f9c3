"""From labelled trials to a model with its honest error."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from emgstudio.dsp.windows import to_samples
from emgstudio.errors import InputError
from emgstudio.gesture.adaptation.labelled import refined
from emgstudio.gesture.data.folds import split_by_group
from emgstudio.gesture.data.training import TrainingSet
from emgstudio.gesture.data.trials import Trial, subjects_of
from emgstudio.gesture.data.windows import LabelledWindows, cut_windows
from emgstudio.gesture.decoders.packet_view import PacketView
from emgstudio.gesture.evaluation.cross_validation import (
    HeldOutDecisions,
    evaluate_folds,
    fit_decoder,
    new_decoder,
    too_few_groups,
)
from emgstudio.gesture.model import GestureModel
from emgstudio.gesture.settings import GestureSettings
from emgstudio.gesture.strength import strength_ranges
from emgstudio.gesture.wavelet_search.grid import WaveletSearch
from emgstudio.progress import Progress
from emgstudio.stats.classes import class_indices


@dataclass(frozen=True, eq=False)
class Calibration:
    """The outcome of `calibrate` or `refine`.

    Attributes
    ----------
    model
        The trained `GestureModel`.
    warnings
        What to beware of, in words.
    search, packets
        Internal: what the window and the report draw.
    """

    model: GestureModel
    search: WaveletSearch | None
    warnings: tuple[str, ...]
    packets: PacketView | None = None


def calibrate(
    trials: Sequence[Trial], settings: GestureSettings | None = None, *, progress: Progress | None = None
) -> Calibration:
    """Tune and train a gesture decoder on all the trials, and measure its error by nested cross-validation.

    Parameters
    ----------
    trials
        Labelled trials, best three repetitions or more of each gesture. Those of several subjects give a decoder for
        new users.
    settings
        The decoder and its windows. Without it, the defaults are used.
    progress
        Follows the work, and can cancel it.

    Returns
    -------
    Calibration
        The decoder in `model`, whose `evaluation` holds the held-out error.

    Examples
    --------
    >>> import emgstudio
    >>> session = emgstudio.simulate_gestures(gestures=["rest", "hand close"], repetitions=3, channel_count=4)
    >>> model = emgstudio.calibrate(emgstudio.trials_from_spans(session)).model
    >>> model.labels, model.evaluation.held_out
    (('hand close', 'rest'), 'repetition')
    >>> model.evaluation.error < 0.05
    True
    """
    settings, progress = settings or GestureSettings(), progress or Progress()
    progress.report(0, "Cutting windows")
    data = cut_windows(trials, settings)
    decoder = new_decoder(settings, data)
    fit_decoder(decoder, data, slice(None), progress.part(0, 0.3))
    folds = split_by_group(data.labels, data.groups)
    evaluation = evaluate_folds(data, folds, settings, progress.part(0.3, 1)) if folds else None
    wavelets, labels = decoder.wavelets_, tuple(decoder.classes_.tolist())
    window_length = to_samples(settings.window_s, data.layout.rate_hz)
    model = GestureModel(
        decoder=settings.decoder,
        labels=labels,
        layout=data.layout,
        window_s=settings.window_s,
        step_s=settings.step_s,
        steps=decoder.steps_,
        wavelet_angles=wavelets[0] if len(wavelets) == 1 else None,
        evaluation=evaluation,
        simulated=data.simulated,
        channel_angles=wavelets if len(wavelets) > 1 else None,
        history_s=settings.history_s,
        reference=decoder.reference_,
        strengths=strength_ranges(data.windows, window_length, data.labels, labels),
    )
    untested = f"This decoder is untuned and its error is unknown: {too_few_groups(data)}"
    warnings = evaluation.warnings if evaluation else (*data.warnings, untested)
    return Calibration(model, decoder.search_, warnings, decoder.view_)


def refine(model: GestureModel, trials: Sequence[Trial], *, progress: Progress | None = None) -> Calibration:
    """Fit a decoder to a new user, from a short labelled calibration.

    Parameters
    ----------
    model
        A decoder that was trained on someone else.
    trials
        The new user's. One of each gesture is enough, and a second lets the error be measured.
    progress
        Follows the work, and can cancel it.

    Returns
    -------
    Calibration
        The refined copy in `model`.
    """
    progress, reference = progress or Progress(), model.required_reference()
    progress.report(0, "Refining")
    data = _windows_for(model, trials)
    training = TrainingSet(data.windows, class_indices(data.labels), class_indices(data.groups))
    folds = [(train, test) for train, test in training.folds if set(data.labels[train]) == set(model.labels)]
    held_out = HeldOutDecisions(data, folds)
    with threadpool_limits(1):
        for number, (train, test) in enumerate(folds, 1):
            progress.report(number / (len(folds) + 1), f"Testing fold {number} of {len(folds)}")
            held_out.decide("before", model.steps, model.labels, test)
            held_out.decide(held_out.OWN, refined(model.steps, reference, training.part(train)), model.labels, test)
            held_out.copy("refined", test)
        steps = refined(model.steps, reference, training)
    evaluation = held_out.evaluation() if folds else None
    untested = "The refined decoder's error is unknown: measuring it takes a second repetition of each gesture."
    result = model.fitted_to_user(steps, data.windows, "labelled", data.simulated)
    result = dataclasses.replace(result, evaluation=evaluation)
    return Calibration(result, None, evaluation.warnings if evaluation else (*data.warnings, untested))


def _windows_for(model: GestureModel, trials: Sequence[Trial]) -> LabelledWindows:
    if len(subjects := subjects_of(trials)) > 1:
        raise InputError(f"A decoder is refined for one user, but these trials have {len(subjects)}. Pick a subject.")
    spelt = {label.casefold(): label for label in model.labels}
    respelt = (dataclasses.replace(trial, label=spelt.get((trial.label or "").casefold())) for trial in trials)
    known = [trial for trial in respelt if trial.label]
    settings = GestureSettings(decoder=model.decoder, window_s=model.window_s, step_s=model.step_s)
    data = cut_windows(known, settings, model.layout) if len({trial.label for trial in known}) > 1 else None
    present = np.unique(data.labels).tolist() if data else [trial.label for trial in known]
    if (lacking := [label for label in model.labels if label not in present]) or data is None:
        raise InputError(
            f"Refining takes a usable trial of every gesture, but there is none of {', '.join(lacking)}. "
            "Add those, or adapt the decoder without labels."
        )
    left_out = f"{len(trials) - len(known)} of {len(trials)} trials were left out: the decoder lacks their gestures."
    return dataclasses.replace(data, warnings=(*data.warnings, left_out)) if len(known) < len(trials) else data
