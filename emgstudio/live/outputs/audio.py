"""Needle EMG through the loudspeaker."""

import time
from collections.abc import Generator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgstudio.lazy_imports import LazyModule
from emgstudio.needle.editing.decomposition import Decomposition
from emgstudio.needle.sound import SOUND_RATE_HZ, sound_of
from emgstudio.progress import Progress

miniaudio = LazyModule("miniaudio")

NO_DEVICE = "No audio device was found, so there is no sound. Connect one, or export the sound as a file."

_BUFFER_MS = 50
_POLL_S = 0.02


def listen(
    decomposition: Decomposition, unit_id: int | None = None, *, start_s: float = 0.0, progress: Progress | None = None
) -> bool:
    """Play needle EMG through the loudspeaker, and return when it has ended.

    Parameters
    ----------
    decomposition
        The recording with its units.
    unit_id
        A unit to play alone. Without it, the whole recording is played.
    start_s
        Where to begin, in seconds.
    progress
        Follows and cancels the sound. Each report's preview is the time that is being heard, in seconds.

    Returns
    -------
    bool
        False, at once, if there is no audio device.
    """
    progress = progress or Progress()
    sound = sound_of(decomposition, unit_id)[round(max(start_s, 0) * SOUND_RATE_HZ) :]
    if (device := _open_device()) is None:
        return False
    with device:
        feed = _feed(sound)
        next(feed)
        try:
            device.start(feed)
        except miniaudio.MiniaudioError:
            return False
        follow(start_s, decomposition.signal.duration_s, progress, _BUFFER_MS / 1000)
    return True


def follow(start_s: float, stop_s: float, progress: Progress, delay_s: float = 0.0) -> None:
    """Report the time as it passes."""
    began = time.perf_counter() + delay_s
    while (now_s := start_s + max(0.0, time.perf_counter() - began)) < stop_s:
        progress.report(now_s / stop_s, "Playing", now_s)
        time.sleep(_POLL_S)


def _open_device() -> Any:
    # The null backend would play to nowhere, and hide that there is no device.
    backends = [each for each in miniaudio.get_enabled_backends() if each.name not in ("NULL", "CUSTOM")]
    try:
        return miniaudio.PlaybackDevice(
            nchannels=1, sample_rate=SOUND_RATE_HZ, buffersize_msec=_BUFFER_MS, backends=backends, app_name="EMG Studio"
        )
    except miniaudio.MiniaudioError:
        return None


def _feed(sound: NDArray[np.int16]) -> Generator[bytes, int, None]:
    sent, wanted = 0, (yield b"")
    while True:
        chunk = sound[sent : sent + wanted].tobytes().ljust(2 * wanted, b"\0")
        sent += wanted
        wanted = yield chunk
