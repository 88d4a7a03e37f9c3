"""The bar over the needle panels: the patient, the muscle with its side, and whether the work is saved."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit

from emgstudio.app.common.widgets.controls import embolden, label, restyle, shrinkable
from emgstudio.app.common.widgets.muscle_picker import MusclePicker
from emgstudio.app.shell.state.patient import PatientState
from emgstudio.needle.examination.muscle_names import anatomy_of
from emgstudio.needle.examination.patient import DETAIL_TITLES

_WIDTHS = {"name": 26, "patient_id": 14}
"""In characters."""
_LONGEST_STATE = 220


class PatientBar(QFrame):
    def __init__(self, patient: PatientState) -> None:
        super().__init__()
        self.setObjectName("patient")
        self._patient = patient
        self._generation: object = None
        self.fields = {name: QLineEdit(placeholderText=DETAIL_TITLES[name]) for name in _WIDTHS}
        self.muscle = MusclePicker(patient.name_muscle)
        self._muscle_title, self.about = label(style="muted"), shrinkable(label())
        self.saving = label(style="saving")
        self.saving.setMaximumWidth(_LONGEST_STATE)
        line = QHBoxLayout(self)
        line.setContentsMargins(16, 4, 14, 4)
        line.setSpacing(8)
        line.addWidget(label("Patient", "muted"))
        for name, field in self.fields.items():
            embolden(field)
            field.setAccessibleName(DETAIL_TITLES[name])
            field.setFixedWidth(_WIDTHS[name] * self.fontMetrics().averageCharWidth() + 20)
            field.editingFinished.connect(functools.partial(self._typed, name))
            field.returnPressed.connect(field.clearFocus)
            line.addWidget(field)
        line.addSpacing(12)
        line.addWidget(self._muscle_title)
        line.addWidget(self.muscle)
        line.addWidget(self.about, 1)
        line.addWidget(self.saving, 0, Qt.AlignmentFlag.AlignVCenter)

    def refresh(self) -> None:
        patient, examination = self._patient, self._patient.examination
        self.setVisible(patient.is_shown)
        is_other_patient, self._generation = self._generation is not examination.generation, examination.generation
        for name, field in self.fields.items():
            value = getattr(examination.cover.details, name)
            if is_other_patient or (not field.isModified() and field.text() != value):
                field.setText(value)
                field.setCursorPosition(0)
        words, muscle = patient.in_place_of_muscle, patient.muscle
        self.muscle.show_muscle(muscle, afresh=is_other_patient)
        self.muscle.setVisible(not words)
        self._muscle_title.setVisible(not words)
        self._muscle_title.setText("Next muscle" if patient.names_next_site and examination.open_sites else "Muscle")
        anatomy = anatomy_of(muscle)
        self.about.setText(words or (f"{anatomy.nerve} · {anatomy.roots}" if anatomy else ""))
        self.saving.setText(patient.saving_words)
        restyle(self.saving, "unsaved", patient.review.unsaved)

    def _typed(self, name: str) -> None:
        field, examination = self.fields[name], self._patient.examination
        if field.isModified() and self._generation is examination.generation:
            field.setModified(False)
            examination.annotate(**{name: field.text()})
