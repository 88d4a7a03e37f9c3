"""The examination's sites, the active one's muscle, and that muscle's count."""

from PySide6.QtWidgets import QCompleter, QLineEdit, QProgressBar, QVBoxLayout, QWidget

from emgstudio.app.common.actions import Actions
from emgstudio.app.common.widgets.controls import choice, label, offer, row
from emgstudio.app.review.state.review import ReviewState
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
    def __init__(self, review: ReviewState, commands: Actions) -> None:
        super().__init__()
        self._examination = examination = review.examination
        self._named: object = None
        self.sites = choice("Site", "The needle position to review")
        self.sites.activated.connect(lambda index: review.active_site.activate(examination.open_sites[index]))
        self.muscle = QLineEdit(placeholderText="Muscle")
        self.muscle.setAccessibleName("Muscle")
        self.muscle.setCompleter(completer := QCompleter(_MUSCLES, self.muscle))
        completer.setCaseSensitivity(completer.caseSensitivity().CaseInsensitive)
        self.muscle.editingFinished.connect(lambda: examination.name_muscle(self.muscle.text()))
        self.muscle.returnPressed.connect(self.muscle.clearFocus)
        self.count, self._bar = label(style="muted"), QProgressBar(textVisible=False, maximum=UNITS_WANTED)
        self._bar.setAccessibleName("Accepted units")
        naming = row(self.muscle, commands.button("add site"))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.sites, naming, self._bar, self.count):
            column.addWidget(widget)

    def refresh(self) -> None:
        open_sites, active = self._examination.open_sites, self._examination.active
        names = [
            f"{number}. {open_site.muscle}: {open_site.link.name}" for number, open_site in enumerate(open_sites, 1)
        ]
        offer(self.sites, names, open_sites.index(active) if active else -1)
        self.sites.setEnabled(bool(open_sites))
        self.muscle.setEnabled(active is not None)
        if self._named != (named := (active, active and active.muscle)):
            self._named = named
            self.muscle.setText(active.muscle if active and active.muscle != UNNAMED_MUSCLE else "")
        own = [
            each
            for each in self._examination.study.muscles
            if active and each.name.casefold() == active.muscle.casefold()
        ]
        self.count.setText(muscle_progress(own[0]) if own else "")
        self._bar.setValue(min(len(own[0].accepted), UNITS_WANTED) if own else 0)
