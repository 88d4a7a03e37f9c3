"""Numbers and names as people read them."""


def percent(share: float | None, decimals: int = 1) -> str:
    return "–" if share is None else f"{100 * share:.{decimals}f} %"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def mark_simulated(text: str, simulated: bool) -> str:
    return f"{text} (simulated)" if simulated else text


def unit_name(unit: str | None) -> str:
    return "µV" if unit == "uV" else unit or "unit unknown"
