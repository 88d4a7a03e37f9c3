"""A needle classifier as the description and arrays of an `.emgmodel`."""

import dataclasses

import numpy as np

from emgstudio.errors import InputError
from emgstudio.files.native.model_archive import UPDATE, ArrayReader, Arrays, Description
from emgstudio.needle.classification.features.profile import AR_ORDER, BAND_HZ, RATE_HZ, RECIPE
from emgstudio.needle.classification.features.traits import TRAITS
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.needle.classification.scorer import Scorer
from emgstudio.needle.classification.training_set import Pair, TrainingSummary
from emgstudio.needle.classification.validation import Validation

_COLUMNS = {"traits": len(TRAITS), "ar": AR_ORDER}


def pack(model: NeedleModel) -> tuple[Description, Arrays]:
    description = {
        "classifier": model.classifier,
        "labels": model.labels,
        "features": model.features,
        "recipe": RECIPE,
        "rate_hz": RATE_HZ,
        "band_hz": BAND_HZ,
        "traits": list(TRAITS),
        "credit": model.credit,
        "basis": vars(model.basis),
        "validations": [vars(validation) for validation in model.validations],
    }
    return description, {f"{name}.npy": array for name, array in vars(model.scorer).items()}


def unpack(name: str, description: Description, read_array: ArrayReader) -> NeedleModel:
    if description["recipe"] > RECIPE or description["features"] not in _COLUMNS:
        raise InputError(f"{name} was trained on measures that this program lacks. {UPDATE}")
    labels = tuple(map(str, description["labels"]))
    scorer = Scorer(*(read_array(f"{each.name}.npy").astype(float) for each in dataclasses.fields(Scorer)))
    with np.errstate(all="ignore"):
        logits = scorer.logits(np.ones((2, _COLUMNS[description["features"]] + 1)))
    fits = logits.shape == (2, len(set(labels))) and scorer.mean.shape == (_COLUMNS[description["features"]],)
    if not fits or len(labels) < 2 or not np.isfinite(logits).all():
        raise ValueError("its arrays do not give a score for each class")
    return NeedleModel(
        classifier=str(description["classifier"]),
        features=description["features"],
        labels=labels,
        scorer=scorer,
        basis=_basis(description["basis"]),
        validations=tuple(_validation(each, labels) for each in description["validations"]),
        credit=str(description["credit"]),
    )


def _basis(stored: Description) -> TrainingSummary:
    def spreads(key: str) -> dict[str, Pair]:
        return {name: (float(mean), float(sd)) for name, (mean, sd) in stored[key].items() if name in TRAITS}

    return TrainingSummary(
        name=str(stored["name"]),
        subjects={str(label): int(count) for label, count in stored["subjects"].items()},
        muscles=tuple(map(str, stored["muscles"])),
        lowest_rate_hz=float(stored["lowest_rate_hz"]),
        most_noise=float(stored["most_noise"]),
        least_edges={edge: float(stored["least_edges"][edge]) for edge in ("low_edge", "high_edge")},
        overall=spreads("overall"),
        normals=spreads("normals"),
        fingerprints=tuple(map(str, stored["fingerprints"])),
        simulated=bool(stored["simulated"]),
    )


def _validation(stored: Description, labels: tuple[str, ...]) -> Validation:
    confusion = np.array(stored["confusion"], dtype=int).reshape(len(labels), len(labels))
    if confusion.min() < 0 or not confusion.any():
        raise ValueError("its validation counts no subjects")
    return Validation(
        method="cross-validation" if stored["method"] == "cross-validation" else "separate set",
        name=str(stored["name"]),
        labels=labels,
        confusion=tuple(map(tuple, confusion.tolist())),
        conclusive=int(stored["conclusive"]),
        conclusive_correct=int(stored["conclusive_correct"]),
        brier_score=float(stored["brier_score"]),
        calibration_error=float(stored["calibration_error"]),
    )
