"""A gesture decoder as the description and arrays of an `.emgmodel`."""

import numpy as np

from emgstudio.dsp.windows import to_samples
from emgstudio.errors import InputError
from emgstudio.files.model_archive import UPDATE, ArrayReader, Arrays, Description
from emgstudio.gesture.evaluation import Evaluation
from emgstudio.gesture.layout import Layout
from emgstudio.gesture.model import GestureModel
from emgstudio.gesture.steps import STEPS, Step, probabilities

_MOST_WINDOW_VALUES = 20_000_000


def pack(model: GestureModel) -> tuple[Description, Arrays]:
    names = {kind: name for name, kind in STEPS.items()}
    arrays, steps = {}, []
    for number, step in enumerate(model.steps):
        steps.append({"step": names[type(step)], "arrays": {name: f"{number}.{name}.npy" for name in vars(step)}})
        arrays.update({f"{number}.{name}.npy": array for name, array in vars(step).items()})
    evaluation = model.evaluation
    description = {
        "decoder": model.decoder,
        "labels": model.labels,
        "rate_hz": model.layout.rate_hz,
        "channel_names": model.layout.channel_names,
        "units": model.layout.units,
        "window_s": model.window_s,
        "step_s": model.step_s,
        "wavelet_angles": model.wavelet_angles,
        "simulated": model.simulated,
        "evaluation": evaluation
        and {
            "held_out": evaluation.held_out,
            "confusion": evaluation.confusion.tolist(),
            "fold_errors": evaluation.fold_errors,
            "comparison": evaluation.comparison,
            "warnings": evaluation.warnings,
        },
        "steps": steps,
    }
    return description, arrays


def unpack(name: str, description: Description, read_array: ArrayReader) -> GestureModel:
    steps = []
    for entry in description["steps"]:
        if entry["step"] not in STEPS:
            raise InputError(f"{name} uses the step '{entry['step']}', which this program lacks. {UPDATE}")
        steps.append(STEPS[entry["step"]](**{part: read_array(member) for part, member in entry["arrays"].items()}))
    model = _model(description, tuple(steps))
    _try_out(model)
    return model


def _model(description: Description, steps: tuple[Step, ...]) -> GestureModel:
    labels, simulated = tuple(map(str, description["labels"])), bool(description["simulated"])
    angles, scores = description["wavelet_angles"], description["evaluation"]
    names = tuple(map(str, description["channel_names"]))
    units = tuple(unit and str(unit) for unit, _ in zip(description["units"], names, strict=True))
    return GestureModel(
        decoder=str(description["decoder"]),
        labels=labels,
        layout=Layout(float(description["rate_hz"]), names, units),
        window_s=float(description["window_s"]),
        step_s=float(description["step_s"]),
        steps=steps,
        wavelet_angles=None if angles is None else tuple(map(float, angles)),
        evaluation=None
        if scores is None
        else Evaluation(
            labels=labels,
            confusion=np.array(scores["confusion"], dtype=int).reshape(len(labels), len(labels)),
            fold_errors=tuple(map(float, scores["fold_errors"])),
            comparison={name: float(error) for name, error in scores["comparison"].items()},
            held_out=str(scores["held_out"]),
            simulated=simulated,
            warnings=tuple(map(str, scores["warnings"])),
        ),
        simulated=simulated,
    )


def _try_out(model: GestureModel) -> None:
    """One decision now, so that parts that do not fit together fail here and not in a live run."""
    shape = (1, len(model.layout.channel_names), to_samples(model.window_s, model.layout.rate_hz))
    timing = (model.window_s, model.step_s, model.layout.rate_hz)
    if not all(0 < value < np.inf for value in timing) or shape[1] * shape[2] > _MOST_WINDOW_VALUES:
        raise ValueError("its window, step or rate is out of range")
    with np.errstate(all="ignore"):
        chances = probabilities(model.steps, np.random.default_rng(0).standard_normal(shape))
    if chances.shape != (1, len(model.labels)) or not np.isfinite(chances).all():
        raise ValueError("its arrays do not give a probability for each gesture")
