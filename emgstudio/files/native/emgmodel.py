"""The `.emgmodel` format, which holds a gesture decoder or a needle classifier."""

from pathlib import Path

from emgstudio.errors import InputError
from emgstudio.files.access import PathLike
from emgstudio.files.native import gesture_models, needle_models
from emgstudio.files.native.model_archive import UPDATE, open_archive, write_archive
from emgstudio.gesture.model import GestureModel
from emgstudio.needle.classification.model import NeedleModel
from emgstudio.package_files import RESOURCES

SUFFIX = ".emgmodel"
BUILT_IN = "built-in"
"""Stands for the classifier that comes with the program, wherever a command takes a model."""


def save_model(model: GestureModel | NeedleModel, path: PathLike, *, overwrite: bool = False) -> None:
    """Save a gesture decoder or a needle classifier. The file holds numbers and text, and no code.

    Parameters
    ----------
    model
        What to save.
    path
        The new ``.emgmodel`` file.
    overwrite
        Whether a file that exists may be replaced.
    """
    if isinstance(model, NeedleModel):
        write_archive(Path(path), "needle", *needle_models.pack(model), overwrite)
    else:
        write_archive(Path(path), "gesture", *gesture_models.pack(model), overwrite)


def load_model(path: PathLike) -> GestureModel | NeedleModel:
    """Open a saved gesture decoder or needle classifier. Opening one never runs code.

    Parameters
    ----------
    path
        An ``.emgmodel`` file.

    Returns
    -------
    GestureModel or NeedleModel
        Whichever the file holds.
    """
    path = Path(path)
    with open_archive(path) as (description, read_array):
        if description["kind"] == "gesture":
            return gesture_models.unpack(path.name, description, read_array)
        if description["kind"] == "needle":
            return needle_models.unpack(path.name, description, read_array)
        raise InputError(f"{path.name} holds a {description['kind']} model, which this program lacks. {UPDATE}")


def load_decoder(path: PathLike) -> GestureModel:
    if isinstance(model := load_model(path), GestureModel):
        return model
    raise InputError(f"{Path(path).name} holds a needle classifier. Choose a gesture decoder, or calibrate one.")


def load_classifier(path: PathLike) -> NeedleModel:
    if path == BUILT_IN and not Path(path).exists():
        return built_in_classifier()
    if isinstance(model := load_model(path), NeedleModel):
        return model
    raise InputError(f"{Path(path).name} holds a gesture decoder. Choose a needle classifier, or train one.")


def built_in_classifier() -> NeedleModel:
    """Load the needle classifier that comes with the program. It supports a clinician, and does not diagnose.

    Returns
    -------
    NeedleModel
        Trained on the biceps and deltoid records of Messekher et al. (2023).

    Examples
    --------
    >>> import emgstudio
    >>> cohort = emgstudio.read_cohort([emgstudio.Record(emgstudio.simulate_needle(duration_s=2).recording)])
    >>> answer = emgstudio.built_in_classifier().classify(cohort)[0]
    >>> list(answer.scores), answer.inconclusive
    (['normal', 'myopathic', 'neurogenic'], True)
    """
    return load_classifier(RESOURCES / "models" / f"algiers{SUFFIX}")
