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
    """Save needle EMG as a WAV file to listen to.

    Parameters
    ----------
    decomposition
        The recording with its units.
    path
        The new file.
    unit_id
        A unit to save alone, as its averaged MUAP at each of its firings.
    overwrite
        Whether a file that exists may be replaced.
    """
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, SOUND_RATE_HZ, 0, "NONE", ""))
        file.writeframes(sound_of(decomposition, unit_id).tobytes())
    write_atomically(Path(path), content.getvalue(), overwrite)
