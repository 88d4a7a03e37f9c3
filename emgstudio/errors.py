"""Expected failures. Their text is for users: what was expected, what came and what to do."""

from pathlib import Path


class EmgStudioError(Exception):
    """The root of every failure that a user can mend. Any other exception is a bug.

    Its text names the cause and the remedy, and is fit to be shown as it is.

    Examples
    --------
    >>> import emgstudio
    >>> try:
    ...     emgstudio.NeedleSettings(high_pass_hz=0)
    ... except emgstudio.EmgStudioError as error:
    ...     print(error)
    The setting high_pass_hz is 0. Give a number from 1 to 5000.
    """


class InputError(EmgStudioError):
    """A file, recording or model cannot be used as it is."""


class MissingInfoError(InputError):
    """A file leaves something open that must not be guessed, so the caller has to ask the user.

    Parameters
    ----------
    message
        The text for the user.
    missing
        What is lacking: ``"rate"``, ``"unit"``, or the name of a field of `Hints`.
    path
        The file in question, where there is one.
    """

    def __init__(self, message: str, missing: str = "rate", path: Path | None = None) -> None:
        super().__init__(message)
        self.missing, self.path = missing, path


class DeviceError(EmgStudioError):
    """A device or its driver is missing, busy or has failed."""


class SettingError(EmgStudioError):
    """A setting is out of range, or does not suit the recording."""


class OutputError(EmgStudioError):
    """A file cannot be written."""
