"""The `.emgmodel` format: a zip of `model.json` and `.npy` arrays. Opening one never runs code."""

import io
import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

import emgstudio
from emgstudio.dsp.windows import to_samples
from emgstudio.errors import InputError
from emgstudio.files.access import DAMAGE, PathLike, read_bytes, write_atomically
from emgstudio.gesture.evaluation import Evaluation
from emgstudio.gesture.layout import Layout
from emgstudio.gesture.model import GestureModel
from emgstudio.gesture.steps import STEPS, Step, probabilities

SUFFIX = ".emgmodel"
FORMAT_VERSION = 1

_KIND = "gesture"
_DESCRIPTION = "model.json"
_MOST_BYTES = 500_000_000
_MOST_WINDOW_VALUES = 20_000_000


def save_model(model: GestureModel, path: PathLike, *, overwrite: bool = False) -> None:
    names = {kind: name for name, kind in STEPS.items()}
    members: dict[str, bytes] = {}
    steps = []
    for number, step in enumerate(model.steps):
        steps.append({"step": names[type(step)], "arrays": {name: f"{number}.{name}.npy" for name in vars(step)}})
        for name, array in vars(step).items():
            content = io.BytesIO()
            np.save(content, array, allow_pickle=False)
            members[f"{number}.{name}.npy"] = content.getvalue()
    evaluation = model.evaluation
    description = {
        "format_version": FORMAT_VERSION,
        "kind": _KIND,
        "written_by": f"emgstudio {emgstudio.__version__}",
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
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, member in {_DESCRIPTION: json.dumps(description, indent=1).encode(), **members}.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    write_atomically(Path(path), packed.getvalue(), overwrite)


def load_model(path: PathLike) -> GestureModel:
    path = Path(path)
    content = read_bytes(path, _MOST_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise ValueError("it unpacks to far more than any model")
            description = json.loads(archive.read(_DESCRIPTION))
            _refuse_newer(path, description)
            model = _model(description, tuple(_step(archive, entry) for entry in description["steps"]))
        _try_out(model)
    except (zipfile.BadZipFile, zlib.error, *DAMAGE) as error:
        raise InputError(
            f"{path.name} is damaged, or is not an EMG Studio model ({error}). Copy it again, or calibrate again."
        ) from error
    return model


def _refuse_newer(path: Path, description: dict[str, Any]) -> None:
    remedy = "Update EMG Studio to open it."
    if (version := description["format_version"]) > FORMAT_VERSION:
        raise InputError(
            f"{path.name} has format version {version}, and this program reads up to {FORMAT_VERSION}. {remedy}"
        )
    if description["kind"] != _KIND:
        raise InputError(
            f"{path.name} holds a {description['kind']} model, and this program reads {_KIND} ones. {remedy}"
        )
    for entry in description["steps"]:
        if entry["step"] not in STEPS:
            raise InputError(f"{path.name} uses the step '{entry['step']}', which this program lacks. {remedy}")


def _step(archive: zipfile.ZipFile, entry: dict[str, Any]) -> Step:
    arrays = {
        name: np.load(io.BytesIO(archive.read(member)), allow_pickle=False) for name, member in entry["arrays"].items()
    }
    return STEPS[entry["step"]](**arrays)


def _model(description: dict[str, Any], steps: tuple[Step, ...]) -> GestureModel:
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
