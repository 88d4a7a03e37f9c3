"""Expected failures. Their text is for users: what was expected, what came and what to do."""

from pathlib import Path


class EmgStudioError(Exception):
    """The root of every failure that a user can mend. Any other exception is a bug."""


class InputError(EmgStudioError):
    """A file, recording or model cannot be used as it is."""


class MissingInfoError(InputError):
    """A file leaves something open, so the caller must ask the user: `rate`, `unit`, or a field of `Hints`."""

    def __init__(self, message: str, missing: str = "rate", path: Path | None = None) -> None:
        super().__init__(message)
        self.missing, self.path = missing, path


class DeviceError(EmgStudioError):
    """A device or its driver is missing, busy or has failed."""


class SettingError(EmgStudioError):
    """A setting is out of range, or does not suit the recording."""


class OutputError(EmgStudioError):
    """A file cannot be written."""
