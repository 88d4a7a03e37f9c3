"""Who was examined, when and by whom."""

import dataclasses
import datetime
from dataclasses import dataclass

from emgstudio.errors import SettingError

DETAIL_TITLES = {
    "name": "Name",
    "patient_id": "Patient ID",
    "born": "Date of birth",
    "sex": "Sex",
    "examined": "Examined on",
    "examiner": "Examiner",
    "clinic": "Clinic",
    "reason": "Reason",
}
DATES = ("born", "examined")


@dataclass(frozen=True, kw_only=True)
class Details:
    """Any may be empty. Dates are written as 1970-12-31, which cannot be read in two ways."""

    name: str = ""
    patient_id: str = ""
    born: str = ""
    sex: str = ""
    examined: str = ""
    examiner: str = ""
    clinic: str = ""
    reason: str = ""

    def __post_init__(self) -> None:
        for each in dataclasses.fields(self):
            object.__setattr__(self, each.name, str(getattr(self, each.name)).strip())
        for name in DATES:
            if text := getattr(self, name):
                object.__setattr__(self, name, _date(text, DETAIL_TITLES[name]))
        if (self.age or 0) < 0:
            raise SettingError("The date of birth lies after the examination. Correct one of the two dates.")

    @property
    def age(self) -> int | None:
        """In whole years, at the examination."""
        if not (self.born and self.examined):
            return None
        years, before_birthday = int(self.examined[:4]) - int(self.born[:4]), self.examined[4:] < self.born[4:]
        return years - 1 if before_birthday else years


def _date(text: str, title: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise SettingError(f"'{title}' is {text!r}. Give a date as year-month-day, such as 1970-12-31.") from None
