"""Who was examined, when and by whom."""

import dataclasses
import datetime
import re
from dataclasses import dataclass

from emgstudio.errors import InputError, SettingError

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


def check_same_patient(details: Details, earlier: Details) -> list[str]:
    """Refuses another patient, and warns where the details leave it open. No message repeats a detail."""
    agree = {
        name: _plain(name, getattr(details, name)) == _plain(name, getattr(earlier, name))
        for name in ("patient_id", "born", "name")
        if getattr(details, name) and getattr(earlier, name)
    }
    name_changed = agree.get("patient_id", False) and not agree.get("name", True)
    if differing := [name for name in agree if not agree[name] and not (name == "name" and name_changed)]:
        raise InputError(
            f"The earlier visit is another patient's: '{DETAIL_TITLES[differing[0]]}' differs. "
            "Choose this patient's study, or correct the details of one of the two."
        )
    if name_changed:
        return ["The earlier visit has this patient's ID, but another name. Check that it is the same person."]
    if not (agree.get("patient_id") or agree.get("name")):
        return ["No name or patient ID shows that the earlier visit is this patient's. Enter one in both studies."]
    return []


def _plain(name: str, value: str) -> list[str]:
    """Neither punctuation nor the order of a name's words tells two people apart."""
    words = re.findall(r"\w+", value.casefold())
    return sorted(words) if name == "name" else ["".join(words)]


def _date(text: str, title: str) -> str:
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise SettingError(f"'{title}' is {text!r}. Give a date as year-month-day, such as 1970-12-31.") from None
