"""A needle classifier as the description and arrays of an `.emgmodel`."""

import dataclasses

import numpy as np

from emgstudio.errors import InputError
from emgstudio.files.native.model_archive import UPDATE, ArrayReader, Arrays, Description
from emgstudio.needle.classification.features.profile import AR_ORDER, BAND_HZ, RATE_HZ
from emgstudio.needle.classification.features.traits import RECIPE, traits_of
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.needle.classification.scorer import Scorer
from emgstudio.needle.classification.training_set import Pair, TrainingSummary
from emgstudio.needle.classification.validation import Validation


def pack(model: NeedleModel) -> tuple[Description, Arrays]:
    description = {
        "classifier": model.classifier,
        "labels": model.labels,
        "features": model.features,
        "recipe": model.basis.recipe,
        "rate_hz": RATE_HZ,
        "band_hz": BAND_HZ,
        "traits": list(traits_of(model.basis.recipe)),
        "credit": model.credit,
        "basis": vars(model.basis),
        "validations": [vars(validation) for validation in model.validations],
    }
    return description, {f"{name}.npy": array for name, array in vars(model.scorer).items()}


def unpack(name: str, description: Description, read_array: ArrayReader) -> NeedleModel:
    recipe, features = int(description["recipe"]), description["features"]
    if recipe > RECIPE or features not in ("traits", "ar"):
        raise InputError(f"{name} was trained on measures that this program lacks. {UPDATE}")
    labels = tuple(map(str, description["labels"]))
    scorer = Scorer(*(read_array(f"{each.name}.npy").astype(float) for each in dataclasses.fields(Scorer)))
    with np.errstate(all="ignore"):
        logits = scorer.logits(np.ones((2, _columns(features, recipe) + 1)))
    fits = logits.shape == (2, len(set(labels))) and scorer.mean.shape == (_columns(features, recipe),)
    if not fits or len(labels) < 2 or not np.isfinite(logits).all():
        raise ValueError("its arrays do not give a score for each class")
    return NeedleModel(
        classifier=str(description["classifier"]),
        features=features,
        labels=labels,
        scorer=scorer,
        basis=_basis(description["basis"], recipe),
        validations=tuple(_validation(each, labels) for each in description["validations"]),
        credit=str(description["credit"]),
    )


def _columns(features: str, recipe: int) -> int:
    """From recipe 2 on, the trust in the units is a feature beside the traits."""
    if features == "ar":
        return AR_ORDER
    return len(traits_of(recipe)) + (0 if recipe == 1 else 1)


def _basis(stored: Description, recipe: int) -> TrainingSummary:
    def spreads(key: str) -> dict[str, Pair]:
        return {name: (float(mean), float(sd)) for name, (mean, sd) in stored[key].items()}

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
        recipe=recipe,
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
