"""pyqtgraph plots in the window's style."""

from typing import Any

import pyqtgraph as pg

from emgstudio.app.theme import Theme


class Canvas(pg.GraphicsLayoutWidget):
    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__()
        self.theme = theme
        self.setAccessibleName(name)
        self.setBackground(theme.surface)
        self.ci.setContentsMargins(0, 4, 6, 0)
        self.ci.setSpacing(4)

    def add_plot(self, left: str, bottom: str | None) -> Any:
        """A plot in a new row. With `bottom` None, it has no axis there."""
        axes = {side: _Axis(side, self.theme) for side in ("left", "bottom")}
        plot = self.ci.addPlot(axisItems=axes, enableMenu=False)
        self.ci.nextRow()
        plot.hideButtons()
        plot.setMouseEnabled(False, False)
        plot.disableAutoRange()
        plot.setLabel("left", left)
        if bottom is None:
            plot.hideAxis("bottom")
        else:
            plot.setLabel("bottom", bottom)
        return plot

    def add_curve(self, plot: Any, colour: Any, width: float = 1, smooth: bool = False, **pen: Any) -> Any:
        """Dense traces stay unsmoothed and one pixel wide, which Qt draws many times faster."""
        curve = pg.PlotCurveItem(pen=pg.mkPen(colour, width=width, **pen), antialias=smooth, connect="finite")
        plot.addItem(curve, ignoreBounds=True)
        return curve


class _Axis(pg.AxisItem):
    def __init__(self, side: str, theme: Theme) -> None:
        super().__init__(side, pen=theme.border, textPen=theme.muted, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=1, tickAlpha=255)
