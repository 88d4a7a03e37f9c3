"""The spectrum of each channel's newest second."""

import numpy as np

from emgstudio.app.common.plots.canvas import Canvas
from emgstudio.app.common.plots.timeline import draw_channels
from emgstudio.app.common.theme import Theme, tinted
from emgstudio.recording import Samples
from emgstudio.reports.wording import unit_name

_POINTS = 250


class SpectrumPlot(Canvas):
    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Spectrum")
        self._plot = self.add_plot("", "Frequency (Hz)")
        self._each, self.mean = self._plot.add_curve(tinted(theme.muted, 70)), self._plot.add_curve(theme.accent)

    def show_spectrum(self, hertz: Samples, powers: Samples, unit: str | None) -> None:
        group = max(1, (len(hertz) - 1) // _POINTS)
        count = (len(hertz) - 1) // group
        grouped = powers[:, 1 : 1 + count * group].reshape(len(powers), count, group).mean(axis=2)
        grouped = np.vstack([grouped, grouped.mean(axis=0)])
        levels = 10 * np.log10(grouped + 1e-9 * grouped.max() + 1e-30)
        middles_hz = hertz[1 : 1 + count * group].reshape(count, group).mean(axis=1)
        draw_channels(self._each, middles_hz, levels[:-1])
        self.mean.setData(middles_hz, levels[-1])
        top = 20 * np.ceil(levels.max() / 20)
        self._plot.left.name(f"Power (dB of 1 {unit_name(unit) if unit else 'a.u.'}²/Hz)")
        self._plot.view.setRange(xRange=(0, hertz[-1]), yRange=(top - 80, top))
