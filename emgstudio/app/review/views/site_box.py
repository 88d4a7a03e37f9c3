"""The examination's sites, the active one's muscle, and that muscle's count."""

from PySide6.QtWidgets import QCompleter, QLineEdit, QProgressBar, QVBoxLayout, QWidget

from emgstudio.app.common.commands import Actions
from emgstudio.app.common.widgets.controls import choice, label, offer, row
from emgstudio.app.shell.state.workspace import Workspace
from emgstudio.needle.examination.muscle_names import UNNAMED_MUSCLE
from emgstudio.needle.measures.motor_unit import UNITS_WANTED
from emgstudio.reports.needle.measure_words import muscle_progress

_MUSCLES = (
    "Abductor pollicis brevis",
    "Biceps brachii",
    "Deltoid",
    "First dorsal interosseous",
    "Gastrocnemius",
    "Tibialis anterior",
    "Trapezius",
    "Triceps brachii",
    "Vastus lateralis",
    "Vastus medialis",
)


class SiteBox(QWidget):
    def __init__(self, space: Workspace, commands: Actions) -> None:
        super().__init__()
        self._examining = examining = space.examining
        self._named: object = None
        self.sites = choice("Site", "The needle position to review")
        self.sites.activated.connect(lambda index: space.reviewing.visit(examining.visits[index]))
        self.muscle = QLineEdit(placeholderText="Muscle")
        self.muscle.setAccessibleName("Muscle")
        self.muscle.setCompleter(completer := QCompleter(_MUSCLES, self.muscle))
        completer.setCaseSensitivity(completer.caseSensitivity().CaseInsensitive)
        self.muscle.editingFinished.connect(lambda: examining.name_muscle(self.muscle.text()))
        self.muscle.returnPressed.connect(self.muscle.clearFocus)
        self.count, self._bar = label(style="muted"), QProgressBar(textVisible=False, maximum=UNITS_WANTED)
        self._bar.setAccessibleName("Accepted units")
        naming = row(self.muscle, commands.button("add site"))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.sites, naming, self._bar, self.count):
            column.addWidget(widget)

    def refresh(self) -> None:
        visits, active = self._examining.visits, self._examining.active
        names = [f"{number}. {visit.muscle}: {visit.link.name}" for number, visit in enumerate(visits, 1)]
        offer(self.sites, names, visits.index(active) if active else -1)
        self.sites.setEnabled(bool(visits))
        self.muscle.setEnabled(active is not None)
        if self._named != (named := (active, active and active.muscle)):
            self._named = named
            self.muscle.setText(active.muscle if active and active.muscle != UNNAMED_MUSCLE else "")
        own = [
            each
            for each in self._examining.study.muscles
            if active and each.name.casefold() == active.muscle.casefold()
        ]
        self.count.setText(muscle_progress(own[0]) if own else "")
        self._bar.setValue(min(len(own[0].accepted), UNITS_WANTED) if own else 0)
