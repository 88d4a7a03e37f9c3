"""The choice of a sweep or a gain."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox

from emgstudio.app.common.widgets.controls import choice, offer


def scale_box(title: str, steps: Sequence[int | None], unit: str, on_step: Callable[[int | None], None]) -> QComboBox:
    box = choice(title, f"How many {unit} a square of the grid stands for")
    box.setMinimumContentsLength(9)
    offer(box, [f"{step} {unit}/div" if step else "Auto" for step in steps], 0)
    box.activated.connect(lambda index: on_step(steps[index]))
    return box
