"""Which way up a needle recording is stored, beside the button that flips it."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from emgstudio.app.common.widgets.controls import label


class PolarityBox(QWidget):
    def __init__(self, flip: QPushButton) -> None:
        super().__init__()
        self.words = label(style="muted", wrap=True)
        line = QHBoxLayout(self)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(self.words, 3)
        line.addWidget(flip, 1)

    def show_polarity(self, inverted: bool) -> None:
        self.words.setText("Negative is up. The file stores it as positive." if inverted else "Negative is up.")
