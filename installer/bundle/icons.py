"""The program's icon in each system's format."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from bundle.places import ROOT

SOURCE = ROOT / "resources" / "icons" / "emgstudio.svg"


def draw(folder: Path) -> None:
    canvas = QImage(1024, 1024, QImage.Format.Format_RGBA8888)
    canvas.fill(0)
    with QPainter(canvas) as painter:
        QSvgRenderer(str(SOURCE)).render(painter)
    picture = Image.frombytes("RGBA", (canvas.width(), canvas.height()), bytes(canvas.constBits()))
    picture.resize((256, 256), Image.Resampling.LANCZOS).save(folder / "emgstudio.png")
    for suffix in ("ico", "icns"):
        picture.save(folder / f"emgstudio.{suffix}")
