"""Settings that are declared once, and from that get their check, their flag and their field in the window."""

import dataclasses
import numbers
from dataclasses import dataclass
from typing import Any

from emgstudio.errors import SettingError


@dataclass(frozen=True)
class SettingInfo:
    label: str
    help: str
    limits: tuple[float, float] = (0.0, 0.0)
    choices: tuple[Any, ...] = ()
    none_means: str | None = None
    """What the value None stands for, if the setting takes it."""
    advanced: bool = False


def setting(default: Any, label: str, help: str, **details: Any) -> Any:
    """A field of a `Settings` dataclass; `details` are those of `SettingInfo`."""
    return dataclasses.field(default=default, metadata={"info": SettingInfo(label, help, **details)})


@dataclass(frozen=True)
class Settings:
    @classmethod
    def described(cls) -> dict[str, SettingInfo]:
        return {field.name: field.metadata["info"] for field in dataclasses.fields(cls) if field.metadata}

    def __post_init__(self) -> None:
        for name, info in self.described().items():
            value = getattr(self, name)
            low, high = info.limits
            if info.choices:
                if value not in info.choices:
                    choices = ", ".join(map(repr, info.choices))
                    raise SettingError(f"The setting {name} is {value!r}. Choose from: {choices}.")
            elif value is None and info.none_means:
                continue
            elif not isinstance(value, numbers.Real) or not low <= float(value) <= high:
                raise SettingError(f"The setting {name} is {value!r}. Give a number from {low:g} to {high:g}.")
