"""Asking the user what a file leaves open, and remembering the answer for files like it."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from emgstudio.app.common.state.acquisition import Acquisition
from emgstudio.app.common.state.ui import ImportQuestion, Reading, UiState
from emgstudio.files.hints import Hints
from emgstudio.files.previews import Preview
from emgstudio.progress import Progress


class Importing:
    def __init__(self, ui: UiState, acquisition: Acquisition) -> None:
        self._ui, self._acquisition = ui, acquisition

    def settle(self, path: Path, text: str, reading: Reading | None, answer: Callable[[Reading], None]) -> None:
        """With no `reading` so far, a remembered one serves, and the user is told so."""

        def look(progress: Progress) -> tuple[str, Preview]:
            plain, hints = Preview.of(path, Hints(), progress), (reading or {}).get("hints")
            return plain.likeness, Preview.of(path, hints, progress) if hints else plain

        def decide(found: tuple[str, Preview]) -> None:
            likeness, preview = found
            known = self._acquisition.preferences.imports.get(likeness)
            if known is None or reading is not None:
                keep = functools.partial(self._remember, likeness)
                self._ui.ask(ImportQuestion(path, text, reading or {}, preview, self._preview, answer, keep))
            elif known:
                answer({**known, "hints": Hints(**known["hints"])} if "hints" in known else known)
                facts = [
                    f"{value:g} Hz" if key == "rate_hz" else value for key, value in known.items() if key != "hints"
                ]
                how = " and ".join([*facts, "layout"] if "hints" in known else facts)
                self._ui.tell(
                    f"{path.name} is read as you chose for files like it: {how}. Import settings changes that."
                )

        self._ui.jobs.start("preview", f"Looking into {path.name}", look, decide)

    def _preview(self, path: Path, hints: Hints, then: Callable[[Preview], None]) -> None:
        self._ui.jobs.start("preview", "Previewing", lambda progress: Preview.of(path, hints, progress), then)

    def _remember(self, likeness: str, reading: Reading | None, preview: Preview) -> None:
        """Only what fills a gap: another file's own rate or unit is never overruled. None forgets."""
        lacking = {"rate_hz": not preview.rate_hz, "unit": preview.lacks_unit, "hints": True}
        gaps = {key: each for key, each in (reading or {}).items() if lacking[key]}
        kept = {key: vars(each) if key == "hints" else each for key, each in gaps.items()}

        def change(known: dict[str, Any]) -> dict[str, Any]:
            others = {key: each for key, each in known.items() if key != likeness}
            return others if reading is None else {**others, likeness: kept}

        self._acquisition.prefer(lambda old: {"imports": change(dict(old.imports))})
