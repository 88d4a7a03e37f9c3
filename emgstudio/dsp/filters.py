"""Zero-phase filters, for offline work."""

import numpy as np

from emgstudio.errors import SettingError
from emgstudio.lazy import LazyModule
from emgstudio.recording import Samples

scipy_signal = LazyModule("scipy.signal")

_ORDER = 2


def band_pass(samples: Samples, rate_hz: float, low_hz: float | None, high_hz: float | None) -> Samples:
    """Keep `low_hz` to `high_hz` along the last axis, without delay. An edge of None is left open.

    A second-order Butterworth filter runs forwards and backwards, so the gain at each edge is one half.
    """
    if low_hz and high_hz and low_hz >= high_hz:
        raise SettingError(
            f"The high-pass at {low_hz:g} Hz is not below the low-pass at {high_hz:g} Hz, so nothing would pass. "
            "Lower the high-pass or raise the low-pass."
        )
    filtered = np.asarray(samples, dtype=float)
    for kind, edge_hz in (("high", low_hz), ("low", high_hz)):
        if not edge_hz:
            continue
        require_rate(rate_hz, edge_hz, f"A {kind}-pass filter at {edge_hz:g} Hz")
        sections = scipy_signal.butter(_ORDER, edge_hz, f"{kind}pass", fs=rate_hz, output="sos")
        # Mirroring keeps the baseline level; SciPy's default would turn a spike at the edge into a step.
        padding = min(filtered.shape[-1] - 1, round(3 * rate_hz / edge_hz))
        filtered = scipy_signal.sosfiltfilt(sections, filtered, padtype="even", padlen=padding)
    return filtered


def require_rate(rate_hz: float, frequency_hz: float, what: str) -> None:
    if frequency_hz >= rate_hz / 2:
        raise SettingError(
            f"{what} needs a sampling rate above {2 * frequency_hz:g} Hz, but the recording has {rate_hz:g} Hz. "
            "Choose other settings, or record at a higher rate."
        )


def bridge_missing(samples: Samples) -> Samples:
    """One channel with straight lines across its NaNs, which would otherwise spread through a filter."""
    known = np.flatnonzero(~np.isnan(samples))
    if len(known) == len(samples):
        return samples
    return np.interp(np.arange(len(samples)), known, samples[known])
