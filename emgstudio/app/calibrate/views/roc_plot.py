"""ROC curves of each gesture against the rest."""

from collections.abc import Mapping, Sequence

import numpy as np

from emgstudio.app.common.plots.canvas import Canvas
from emgstudio.app.common.plots.timeline import draw_channels
from emgstudio.app.common.theme import Theme, tinted
from emgstudio.stats.roc import FALSE_POSITIVE_RATES

ROC_TITLE = "ROC: each gesture, and their mean"


class RocPlot(Canvas):
    """It shows the corner where the curves bend."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "ROC curves")
        self._plot = self.add_plot("Sensitivity (%)", "False alarms (%)")
        self._each = self._plot.add_curve(tinted(theme.muted, 130), smooth=True)
        self.mean = self._plot.add_curve(theme.accent, 2.5, smooth=True)
        self.show_curves({})

    def show_curves(self, curves: Mapping[str, Sequence[float]]) -> None:
        heights = 100 * np.array(list(curves.values())).reshape(-1, len(FALSE_POSITIVE_RATES))
        draw_channels(self._each, 100 * FALSE_POSITIVE_RATES, heights)
        self.mean.setData(*((100 * FALSE_POSITIVE_RATES, heights.mean(axis=0)) if curves else ([], [])))
        bend = FALSE_POSITIVE_RATES[np.argmax(heights.mean(axis=0) >= 99)] if curves else 1
        self._plot.view.setRange(xRange=(0, float(np.clip(200 * bend, 10, 100))), yRange=(0, 100), padding=0.02)
