"""A badge for each channel's quality, and what to do about the first fault."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from emgstudio.app.common.theme import Theme
from emgstudio.app.common.widgets.controls import label, restyle, shrinkable
from emgstudio.dsp.stream_quality import REMEDIES
from emgstudio.live.session import Session

_PER_ROW = 8


class QualityStrip(QWidget):
    """Its height never changes during a run, so a fault moves nothing."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.badges, self.advice = _Badges(theme), shrinkable(label(style="advice", wrap=True))
        self.advice.setFixedHeight(2 * self.fontMetrics().height() + 2)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.badges)
        column.addWidget(self.advice)

    def show_health(self, session: Session, otherwise: str) -> None:
        names, faults, lost = session.source.channel_names, session.monitor.faults, session.stream.fault
        self.badges.show_faults(names, dict.fromkeys(names, "lost") if lost else faults)
        problems = [f"{lost} The recording waits, and goes on when the signal is back."] if lost else []
        problems += [f"{name}: {fault}. {REMEDIES[fault]}" for name, fault in faults.items()]
        if session.udp and session.udp.problem:
            problems.append(session.udp.problem)
        self.advice.setText(problems[0] if problems else otherwise)
        restyle(self.advice, "error", bool(problems))


class _Badges(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        self.states: list[tuple[str, str | None]] = []

    def show_faults(self, names: Sequence[str], faults: Mapping[str, str]) -> None:
        if (states := [(name, faults.get(name)) for name in names]) != self.states:
            self.states = states
            self.setFixedHeight(-(-len(names) // self._per_row) * (self.fontMetrics().height() + 7))
            self.setAccessibleName(", ".join(f"{name} {fault or 'good'}" for name, fault in states))
            self.setToolTip("\n".join(f"{name}: {REMEDIES.get(fault, fault)}" for name, fault in states if fault))
            self.update()

    @property
    def _per_row(self) -> int:
        return 2 * _PER_ROW if len(self.states) > 3 * _PER_ROW else _PER_ROW

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, width, height = self._theme, self.width() / self._per_row, self.fontMetrics().height() + 7
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, (name, fault) in enumerate(self.states):
                line, column = divmod(place, self._per_row)
                chip = QRectF(column * width, line * height, width - 4, height - 3)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.error_soft if fault else theme.accent_soft))
                painter.drawRoundedRect(chip, 8, 8)
                painter.setPen(QColor(theme.error if fault else theme.text))
                text = self.fontMetrics().elidedText(
                    f"{name} {fault or '✓'}", Qt.TextElideMode.ElideLeft, int(width) - 8
                )
                painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, text)
