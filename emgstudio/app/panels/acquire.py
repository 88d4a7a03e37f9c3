"""Acquire: open a recording or simulate one, and look at it."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget

from emgstudio.app.panels.panel import Panel
from emgstudio.app.plots.stacked import ScrollingTraces, StackedTraces
from emgstudio.app.state.recordings import SIMULATORS, Opened
from emgstudio.app.widgets.basics import card, choice, label, offer
from emgstudio.gesture.layout import Channels
from emgstudio.reports.wording import counted, unit_name

_SAMPLES_IN_FIRST_VIEW = 20_000


class AcquirePanel(Panel):
    name = "acquire"

    def build(self) -> None:
        recordings, button = self.space.recordings, self.commands.button
        self.traces, self.scrolling = StackedTraces(self.theme, True), ScrollingTraces(self.theme, False)
        self._views = QStackedWidget()
        self._views.addWidget(self.traces)
        self._views.addWidget(self.scrolling)
        self._hint = label(style="muted")
        self.body.addWidget(card("", self._views, self._hint))

        self.simulator = choice("Simulator")
        self.simulator.textActivated.connect(lambda title: setattr(recordings, "simulator", title))
        self._start, self._stop = button("simulate"), button("keep", primary=True)
        self.channels = QListWidget()
        self.channels.setAccessibleName("Channels in use")
        self.channels.setToolTip("Only ticked channels are shown and analysed")
        self.channels.itemChanged.connect(self._pick_channels)
        self.add_section("File", button("open"), button("details"))
        self.add_section("Simulator", self.simulator, self._start)
        self._channel_section = self.add_section("Channels", self.channels)
        self._segment = button("show segment", "Find potentials", primary=True)
        self._calibrate = button("use spans", primary=True)
        self.add_next_steps(self._stop, self._segment, self._calibrate)

    def refresh(self) -> None:
        recordings = self.space.recordings
        opened, acquisition = recordings.opened, recordings.acquisition
        labelled = bool(opened and opened.recording.spans)
        offer(self.simulator, list(SIMULATORS), list(SIMULATORS).index(recordings.simulator))
        self.simulator.setEnabled(not acquisition)
        self._channel_section.setVisible(bool(opened) and not acquisition)
        self._stop.setVisible(bool(acquisition))
        self._segment.setVisible(bool(opened) and not acquisition and not labelled)
        self._calibrate.setVisible(labelled and not acquisition)
        self._views.setCurrentIndex(bool(acquisition))
        if acquisition:
            source = acquisition.stream.source
            if self.is_new("stream", acquisition):
                self.scrolling.begin(source, acquisition.scope.length_s)
            self.show_content(_describe(source), source.simulated)
        elif opened:
            self._show_recording(opened)
        else:
            text = "Open a WFDB record or a CSV table, or drop one here. With no data at hand, try a simulated muscle."
            self.show_empty("Start with a recording", text, "needle demo", "open")

    def tick(self) -> None:
        if (acquisition := self.space.recordings.acquisition) and (sweep := acquisition.scope.sweep):
            self.scrolling.show_sweep(sweep)
            self._hint.setText(f"Recorded {sweep.now_s:.0f} s.")

    def _show_recording(self, opened: Opened) -> None:
        recording = opened.recording
        self.show_content(
            f"{_describe(recording)}  ·  {recording.duration_s:.4g} s", recording.simulated, opened.warnings
        )
        self._hint.setText("Drag to move, scroll to zoom, or click in the overview. Keys: ← → + −")
        with QSignalBlocker(self.channels):
            if self.is_new("channels", opened.whole):
                self.channels.clear()
                for name, unit in zip(opened.whole.channel_names, opened.whole.units, strict=True):
                    QListWidgetItem(f"{name}  ({unit_name(unit)})", self.channels)
            if "recording" not in self.space.desk.jobs.running:
                for row in range(self.channels.count()):
                    state = Qt.CheckState.Checked if row in opened.rows else Qt.CheckState.Unchecked
                    self.channels.item(row).setCheckState(state)
        if self.is_new("recording", opened):
            self.traces.show_recording(recording, opened.envelope, _SAMPLES_IN_FIRST_VIEW / recording.rate_hz)

    def _pick_channels(self) -> None:
        states = [self.channels.item(row).checkState() for row in range(self.channels.count())]
        self.space.recordings.pick_channels(
            tuple(row for row, state in enumerate(states) if state == Qt.CheckState.Checked)
        )


def _describe(channels: Channels) -> str:
    return f"{channels.name}  ·  {counted(len(channels.channel_names), 'channel')}  ·  {channels.rate_hz:g} Hz"
