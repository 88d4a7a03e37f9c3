"""A motor unit: its firings, its average potential and its measures."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from emgstudio.dsp.windows import centred_windows
from emgstudio.needle.signal import NeedleSignal
from emgstudio.recording import Samples, frozen_array

TEMPLATE_S = 0.02


@dataclass(frozen=True, eq=False)
class MotorUnit:
    id: int
    firings_s: Samples = field(repr=False)
    template_uv: Samples = field(repr=False)
    """The average of the signal over the firings, with the firing at its centre."""
    spread_uv: Samples = field(repr=False)
    """The standard deviation about that average."""

    @classmethod
    def from_firings(cls, unit_id: int, firings_s: Samples, signal: NeedleSignal) -> MotorUnit:
        potentials_uv = centred_windows(signal.samples_uv, signal.indices(firings_s), signal.to_samples(TEMPLATE_S / 2))
        arrays = np.sort(firings_s), potentials_uv.mean(axis=0), potentials_uv.std(axis=0)
        return cls(unit_id, *map(frozen_array, arrays))

    @property
    def amplitude_uv(self) -> float:
        return float(np.ptp(self.template_uv))

    @property
    def firing_rate_hz(self) -> float | None:
        """From the median interval, which a few missed firings leave alone. None with a single firing."""
        return float(1 / np.median(np.diff(self.firings_s))) if len(self.firings_s) > 1 else None
