"""Choosing and naming a device's channels."""

import dataclasses

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from emgstudio.app.common.state.acquisition import Acquisition
from emgstudio.app.common.widgets.controls import choice, label, offer
from emgstudio.app.common.widgets.form_dialog import Draft, FormDialog
from emgstudio.errors import SettingError
from emgstudio.reports.device_words import describe_device
from emgstudio.sources.ni.task import checked, input_names, joined
from emgstudio.sources.setup import DeviceSetup


class DeviceDialog(FormDialog):
    def __init__(self, parent: QWidget, acquisition: Acquisition) -> None:
        super().__init__(parent, "Set up device")
        self._acquisition, self._devices = acquisition, acquisition.devices or []
        self._inputs = [name for device in self._devices for name in device.inputs]
        presets = acquisition.preferences.presets
        self.preset = choice("Preset", "Fill in a setup that you kept")
        self.save_as = QLineEdit(placeholderText="Name it to keep it as a preset")
        self.save_as.setAccessibleName("Preset's name")
        offer(self.preset, list(presets), -1)
        self.preset.setPlaceholderText("Start from a preset")
        self.preset.textActivated.connect(lambda name: self._show(presets[name]))
        self.table = QTableWidget(len(self._inputs), 2)
        self.table.setAccessibleName("Channels")
        self.table.setHorizontalHeaderLabels(["Input", "Name (type to change)"])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.setColumnWidth(0, 170)
        self.table.setTabKeyNavigation(False)
        self.draft = Draft(DeviceSetup())
        about = label("\n".join(f"{each.name}: {describe_device(each)}" for each in self._devices), "muted", wrap=True)
        if presets:
            self.add(self.preset)
        self.add(about, self.table, self.draft.form, self.save_as)
        self._show(acquisition.preferences.last_setup or DeviceSetup(inputs=self._inputs[0]))
        self.resize(480, 560)

    def apply(self) -> None:
        rows = [[self.table.item(row, column) for column in (0, 1)] for row in range(len(self._inputs))]
        chosen = [(box.text(), name.text().strip()) for box, name in rows if box and name and box.checkState().value]
        if not chosen:
            raise SettingError("No input is ticked. Tick those that the amplifier is wired to.")
        inputs, names = zip(*chosen, strict=True)
        setup = dataclasses.replace(self.draft.settings, inputs=joined(inputs), names=names)
        checked(setup, self._devices)
        self._acquisition.use_setup(setup, self.save_as.text().strip())

    def _show(self, setup: DeviceSetup) -> None:
        self.draft.take(setup)
        chosen = [name.casefold() for name in input_names(setup.inputs)]
        names = dict(zip(chosen, setup.names, strict=False))
        for row, name in enumerate(self._inputs):
            box = QTableWidgetItem(name)
            box.setFlags(box.flags() & ~Qt.ItemFlag.ItemIsEditable)
            box.setCheckState(Qt.CheckState.Checked if name.casefold() in chosen else Qt.CheckState.Unchecked)
            self.table.setItem(row, 0, box)
            self.table.setItem(row, 1, QTableWidgetItem(names.get(name.casefold(), f"EMG{row + 1}")))
