"""What leaves the review: sound and exported files."""

from pathlib import Path

from emgstudio.app.common.state.ui import UiState
from emgstudio.app.review.state.active_site import ActiveSite
from emgstudio.app.review.state.selection import Selection
from emgstudio.files.access import write_atomically
from emgstudio.files.annotations import save_annotation
from emgstudio.files.tables.motor_units import save_firings, save_measures
from emgstudio.files.writers.sound import save_sound
from emgstudio.live.outputs import audio
from emgstudio.progress import Progress
from emgstudio.reports.json_summary import to_json
from emgstudio.reports.needle.summaries import summarise_findings


class Exports:
    def __init__(self, ui: UiState, active_site: ActiveSite, selection: Selection) -> None:
        self._ui, self._active_site, self._selection = ui, active_site, selection

    @property
    def heard_s(self) -> float | None:
        job = self._ui.jobs.running.get("sound")
        return job.preview if job and isinstance(job.preview, float) else None

    def toggle_sound(self, unit_alone: bool) -> None:
        review, jobs = self._active_site.current, self._ui.jobs
        if "sound" in jobs.running or not review:
            jobs.drop("sound")
            return
        decomposition, unit = review.decomposition, self._selection.unit
        unit_id, start_s = unit.id if unit and unit_alone else None, self._selection.cursor_s or 0.0

        def play(progress: Progress) -> bool:
            return audio.listen(decomposition, unit_id, start_s=start_s, progress=progress)

        def go_on_silently(progress: Progress) -> None:
            audio.follow(start_s, decomposition.signal.duration_s, progress)

        def after(played: bool) -> None:
            if not played:
                self._ui.tell(audio.NO_DEVICE)
                jobs.start("sound", "Playing", go_on_silently, lambda _: None)

        jobs.start("sound", "Playing", play, after)

    def export_site(self, path: Path) -> None:
        if not (review := self._active_site.current):
            return

        def write(_: Progress) -> None:
            if path.suffix.lower() == ".json":
                write_atomically(path, to_json(summarise_findings(review.decomposition)).encode(), overwrite=True)
            elif path.suffix.lower() == ".wav":
                save_sound(review.decomposition, path, overwrite=True)
            else:
                save_annotation(review.decomposition, path, overwrite=True)

        self._ui.save(path, write)

    def export_measures(self, path: Path) -> None:
        study = self._active_site.examination.study
        self._ui.save(path, lambda _: save_measures(study, path, overwrite=True))

    def export_firings(self, path: Path) -> None:
        study = self._active_site.examination.study
        self._ui.save(path, lambda _: save_firings(study, path, overwrite=True))
