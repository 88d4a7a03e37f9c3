"""CSV, with a row for each sample."""

import csv
import io
import itertools
from typing import BinaryIO

import numpy as np
import pandas as pd

from emgstudio.files.cells import text_cell
from emgstudio.files.readers.interpretation.headings import heading_of
from emgstudio.files.writers.pieces import pieces
from emgstudio.progress import Progress
from emgstudio.recording import Recording


def write_csv(recording: Recording, file: BinaryIO, progress: Progress) -> list[str]:
    rate_hz, pairs = recording.rate_hz, list(zip(recording.channel_names, recording.units, strict=True))
    titles = [text_cell(f"{name} ({unit})" if unit else name) for name, unit in pairs]
    notes = {title: each for title, each in (("label", recording.spans), ("marker", recording.markers)) if each}
    csv.writer(header := io.StringIO()).writerow(["time (s)", *titles, *notes])
    texts = "".join([header.getvalue(), *(span.label for each in notes.values() for span in each)])
    file.write(header.getvalue().encode("ascii" if texts.isascii() else "utf-8-sig", errors="replace"))
    for start, part in pieces(recording, progress):
        frame = pd.DataFrame(part.T)
        frame.insert(0, "time", ((start + np.arange(len(frame))) / rate_hz).round(12))
        for title, spans in notes.items():
            cells = np.full(len(frame), "", dtype=object)
            for span in spans:
                first = min(round(span.start_s * rate_hz), recording.sample_count - 1) - start
                cells[max(first, 0) : max(round(span.stop_s * rate_hz) - start, first + 1, 0)] = text_cell(span.label)
            frame[title] = cells
        file.write(frame.to_csv(header=False, index=False, lineterminator="\r\n").encode(errors="replace"))
    ordered = sorted(recording.spans, key=lambda span: span.start_s)
    merge = any(
        (gap := round(b.start_s * rate_hz) - round(a.stop_s * rate_hz)) < 0 or (not gap and a.label == b.label)
        for a, b in itertools.pairwise(ordered)
    )
    losses = []
    if merge:
        losses.append("A CSV has one label for each row, so spans that overlap, or touch with one label, run together.")
    if misread := [title for title in titles if heading_of(title).role]:
        losses.append(f"These channels have names that are not taken for signals: {', '.join(misread)}.")
    if recording.simulated:
        losses.append("A CSV does not say that the signal is simulated.")
    return losses
