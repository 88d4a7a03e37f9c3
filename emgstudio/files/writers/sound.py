"""Sound files of needle EMG."""

import io
import wave
from pathlib import Path

from emgstudio.files.access import PathLike, write_atomically
from emgstudio.needle.editing.decomposition import Decomposition
from emgstudio.needle.sound import SOUND_RATE_HZ, sound_of


def save_sound(
    decomposition: Decomposition, path: PathLike, unit_id: int | None = None, *, overwrite: bool = False
) -> None:
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, SOUND_RATE_HZ, 0, "NONE", ""))
        file.writeframes(sound_of(decomposition, unit_id).tobytes())
    write_atomically(Path(path), content.getvalue(), overwrite)
