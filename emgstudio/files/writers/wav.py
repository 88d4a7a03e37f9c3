"""WAV of 32-bit floats, scaled to be played."""

import json
from typing import BinaryIO

import numpy as np
import soundfile

from emgstudio.errors import OutputError
from emgstudio.files.readers.formats.wav import NOTE
from emgstudio.files.writers.pieces import extremes, pieces
from emgstudio.progress import Progress
from emgstudio.recording import Recording

_LONGEST_NOTE = 2000
_MOST_CHANNELS = 1024


def write_wav(recording: Recording, file: BinaryIO, progress: Progress) -> list[str]:
    if recording.channel_count > _MOST_CHANNELS:
        raise OutputError(f"A WAV holds at most {_MOST_CHANNELS} channels. Choose fewer, or export EDF.")
    scale = float(2 ** np.ceil(np.log2(np.abs(extremes(recording, progress.part(0, 0.3))).max() or 1)))
    facts = {"rate_hz": recording.rate_hz, "scale": scale, "simulated": recording.simulated}
    note = json.dumps(facts | {"names": recording.channel_names, "units": recording.units})
    whole_hz, missing = max(1, round(recording.rate_hz)), False
    form = "WAV" if recording.samples.size < 2**30 - 4096 else "RF64"
    with soundfile.SoundFile(file, "w", whole_hz, recording.channel_count, "FLOAT", format=form) as sound:
        sound.comment = NOTE + (note if len(note) < _LONGEST_NOTE else json.dumps(facts))
        for _, part in pieces(recording, progress.part(0.3, 1)):
            missing |= bool(np.isnan(part).any())
            sound.write(np.nan_to_num(part.T) / scale)
    losses = [f"A WAV has no units or names. Other programs see {whole_hz} Hz, and the values divided by {scale:g}."]
    if len(note) >= _LONGEST_NOTE:
        losses.append("Its comment is too short for the names and units, so they are lost.")
    if recording.spans or recording.markers:
        losses.append("A WAV has no labels, so the spans and markers are lost.")
    if missing:
        losses.append("Missing samples become zeros.")
    return losses
