"""The rate that a column of times gives, and the rows that it shows to be missing."""

from dataclasses import dataclass

import numpy as np

from emgstudio.recording import Indices, Samples

SECONDS_PER = {
    spelling: seconds
    for seconds, spellings in {
        60.0: "min minute minutes",
        1.0: "s sec secs second seconds",
        1e-3: "ms msec msecs millis millisec millisecond milliseconds",
        1e-6: "us μs usec micros microsec microsecond microseconds",
        1e-9: "ns nanoseconds",
    }.items()
    for spelling in spellings.split()
}

_LONGEST_CERTAIN_STEP = 0.0051  # As milliseconds, a shorter step would mean 200 kHz or more.
_UNIX_TIMES_S = (5e8, 4e9)
_MOST_GROWTH = 4


@dataclass(frozen=True, eq=False)
class Spacing:
    rate_hz: float | None = None
    places: Indices | None = None
    """Each row's sample number, where some are missing."""
    remark: str = ""
    """It follows the file's name: a warning if there is a rate, and otherwise why there is none."""
    guess_hz: float | None = None


def counts_up(values: Samples) -> bool:
    """Whether a column without a name can only be a clock or a counter."""
    steps = np.diff(values)
    if len(steps) <= 10 or not steps.min() >= 0 or not values[-1] > values[0]:
        return False
    return _off_grid(values) < 1 or bool(np.mean(np.abs(steps / (np.median(steps) or 1) - 1) < 0.3) > 0.98)


def spacing_of(times: Samples, unit: str | None) -> Spacing:
    if 10 <= len(known := np.flatnonzero(np.isfinite(times))) < len(times) < 1.1 * len(known):
        pace = np.median(np.diff(times[known]) / np.diff(known))
        times = pace * np.arange(len(times)) + np.interp(np.arange(len(times)), known, times[known] - pace * known)
    if len(times) < 2 or not np.isfinite(times).all():
        return Spacing(remark="has too few times, or empty ones, to give its sampling rate")
    steps = np.diff(times)
    usual, off_grid = float(np.median(steps)), _off_grid(times)
    regular = np.abs(steps - usual) < 0.45 * usual
    step, leeway, places, remark = (times[-1] - times[0]) / len(steps), 2 * off_grid / len(steps), None, ""
    # Rounded times step unevenly too, but never stray from the grid by more than their last digit.
    if regular.mean() > 0.9 and not regular.all() and (off_grid > 0.6 or np.count_nonzero(~regular) < 3):
        step = float(steps[regular].mean())
        leeway = (np.count_nonzero(~regular) + 1) * float(np.ptp(steps[regular])) / step / len(steps)
        places, remark = _with_gaps(steps / step)
    elif off_grid > 2:
        seconds = _seconds_per(times, unit, step)
        guess_hz = 1 / (step * seconds) if step > 0 and seconds else None
        return Spacing(remark="has times that do not rise evenly, so its sampling rate is unknown", guess_hz=guess_hz)
    elif off_grid > 0.6 or (len(steps) < 12 and steps.max() > 1.9 * steps.min() > 0):
        remark = "has uneven time steps. Its rows are taken as evenly spaced."
    leeway += 2 * float(np.spacing(np.abs(times).max())) / step / len(steps)
    if not (seconds := _seconds_per(times, unit, step)):
        small_units_per_s = 1e3 if step <= 20 else 1e6
        guess_hz = simplest((1 if step < 0.02 else small_units_per_s) / step, leeway)
        return Spacing(remark="has a time column whose unit is uncertain, so its rate is unknown", guess_hz=guess_hz)
    return Spacing(simplest(1 / step / seconds, leeway), places, remark)


def simplest(rate_hz: float, leeway: float) -> float:
    """With as few digits as that share of leeway allows, so that rounded times at 2048 Hz give just that."""
    candidates = [float(f"{rate_hz:.{digits}g}") for digits in range(3, 10)]
    if rate_hz >= 100:
        candidates = [round(rate_hz), *candidates[len(str(round(rate_hz))) - 2 :]]
    return float(next((each for each in candidates if abs(each / rate_hz - 1) <= leeway + 1e-9), rate_hz))


def spread_out(values: Samples, places: Indices | None) -> Samples:
    if places is None:
        return values
    spread = np.full(places[len(values) - 1] + 1, np.nan)
    spread[places[: len(values)]] = values
    return spread


def _with_gaps(strides: Samples) -> tuple[Indices | None, str]:
    lengths = np.maximum(np.round(strides), 1)
    if strides.min() < 0.5 or lengths.sum() > _MOST_GROWTH * len(lengths):
        return None, "has times that jump or start anew. Its parts are joined as they come."
    lost, gaps = int(lengths.sum()) - len(lengths), np.count_nonzero(lengths > 1)
    remark = f"has uneven time steps: {lost} rows are missing in {gaps} places, and are left as gaps."
    if not lost:
        return None, "has uneven time steps. Its rows are taken as evenly spaced."
    return np.concatenate([[0], np.cumsum(lengths)]).astype(int), remark


def _off_grid(times: Samples) -> float:
    """In steps."""
    step = (times[-1] - times[0]) / (len(times) - 1)
    return float(np.abs(times - np.linspace(times[0], times[-1], len(times))).max() / step) if step > 0 else np.inf


def _seconds_per(times: Samples, unit: str | None, step: float) -> float | None:
    if unit:
        return SECONDS_PER.get(unit.casefold())
    since_1970 = [each for each in (1.0, 1e-3, 1e-6, 1e-9) if _UNIX_TIMES_S[0] < times[0] * each < _UNIX_TIMES_S[1]]
    if since_1970 and step * since_1970[0] < 0.1:
        return since_1970[0]
    return 1.0 if step < _LONGEST_CERTAIN_STEP else None
