"""Any plot as a PNG or an SVG."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint, QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from emgstudio.app.common import dialogs
from emgstudio.app.common.hand.view import HandView
from emgstudio.app.common.plots.canvas import Canvas
from emgstudio.app.common.plots.charts import Bars, ConfusionMatrix
from emgstudio.app.common.plots.drawing import Drawing
from emgstudio.app.common.state.ui import TextQuestion, UiState
from emgstudio.app.review.views.muscle_grid import MuscleGrid
from emgstudio.files.access import write_atomically

PLOTS = (Canvas, Drawing, Bars, ConfusionMatrix, HandView, MuscleGrid)

_PNG_SCALE = 2


def plot_around(widget: QWidget | None) -> QWidget | None:
    while widget and not isinstance(widget, PLOTS):
        widget = widget.parentWidget()
    return widget


def choose_and_save(window: QWidget, ui: UiState) -> None:
    plots = [each for each in window.findChildren(QWidget) if isinstance(each, PLOTS) and each.isVisible()]
    by_name = {f"{number}. {each.accessibleName()}": each for number, each in enumerate(plots, 1)}
    if not plots:
        ui.tell("No plot is on show. Open a recording or a result first.")
    elif len(plots) > 1:
        ui.ask(TextQuestion("Which plot?", lambda name: save_plot(by_name[name], ui), list(by_name)))
    else:
        save_plot(plots[0], ui)


def save_plot(plot: QWidget, ui: UiState) -> None:
    """As it is now, though it may move on while the name is chosen."""
    forms = {".png": _as_png(plot), ".svg": _as_svg(plot)}

    def write(path: Path) -> None:
        ui.save(path, lambda _: write_atomically(path, forms.get(path.suffix.lower(), forms[".png"]), overwrite=True))

    dialogs.choose_file(plot.window(), "Picture (*.png);;Drawing (*.svg)", write, to_save=True)


def _as_png(plot: QWidget) -> bytes:
    image, buffer = QImage(plot.size() * _PNG_SCALE, QImage.Format.Format_RGB32), QBuffer()
    image.setDevicePixelRatio(_PNG_SCALE)
    with QPainter(image) as painter:
        _paint(plot, painter)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _as_svg(plot: QWidget) -> bytes:
    drawing, buffer = QSvgGenerator(), QBuffer()
    drawing.setOutputDevice(buffer)
    drawing.setSize(plot.size())
    drawing.setViewBox(plot.rect())
    drawing.setResolution(plot.logicalDpiX())
    drawing.setTitle(plot.accessibleName())
    drawing.setDescription("")
    with QPainter(drawing) as painter:
        _paint(plot, painter)
    return bytes(buffer.data().data())


def _paint(plot: QWidget, painter: QPainter) -> None:
    painter.fillRect(plot.rect(), QColor(plot.palette().base().color()))
    if isinstance(plot, Canvas):
        plot.render(painter, QRectF(plot.rect()), plot.rect())
    else:
        plot.render(painter, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
