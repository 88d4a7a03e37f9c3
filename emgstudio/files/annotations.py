"""EMGLAB annotation files: a firing per line, inside XML."""

import math
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from emgstudio.errors import InputError
from emgstudio.files.access import PathLike, read_text, write_atomically
from emgstudio.needle.editing.findings import Findings
from emgstudio.recording import Samples

_REMEDY = "Choose an .eaf file as EMGLAB saves it."


def read_annotation(path: PathLike) -> dict[int, Samples]:
    """Read the firing trains in an EMGLAB annotation.

    Parameters
    ----------
    path
        An ``.eaf`` file of one channel.

    Returns
    -------
    dict of int to numpy.ndarray
        Firing times in seconds, by unit. Unit 0, which marks a spike that is not assigned, is left out.
    """
    path = Path(path)
    text = read_text(path, "an EMGLAB annotation")
    if "<!DOCTYPE" in text:  # Its entities could expand without limit.
        raise InputError(f"{path.name} declares a document type, which an annotation never does. {_REMEDY}")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{path.name} is cut short or is not XML ({error}). {_REMEDY}") from error
    columns = [tag.tag.rpartition("}")[2] for tag in root.iterfind("{*}emglab_spike_header/*")]
    if "time" not in columns or "unit" not in columns:
        raise InputError(f"{path.name} has no spike header with a time and a unit. {_REMEDY}")
    firings: dict[int, list[float]] = defaultdict(list)
    channels = set()
    for line in filter(str.strip, root.findtext("{*}emglab_spike_events", "").splitlines()):
        try:
            event = dict(zip(columns, line.split(), strict=True))
            time_s, unit = float(event["time"]), int(event["unit"])
        except ValueError:
            time_s = math.nan
        if not math.isfinite(time_s):
            raise InputError(
                f"{path.name} has the firing {line.strip()!r}, where {' '.join(columns)} belong. {_REMEDY}"
            )
        if unit > 0:
            firings[unit].append(time_s)
            channels.add(event.get("chan"))
    if len(channels) > 1:
        raise InputError(f"{path.name} annotates {len(channels)} channels. Save the firings of one channel alone.")
    return {unit: np.sort(firings[unit]) for unit in sorted(firings)}


def save_annotation(decomposition: Findings, path: PathLike, *, overwrite: bool = False) -> None:
    """Save the firing trains as an EMGLAB annotation. It has no place for a verdict, so rejected units are left out.

    Parameters
    ----------
    decomposition
        The findings in one recording.
    path
        The new ``.eaf`` file.
    overwrite
        Whether a file that exists may be replaced.
    """
    units = [unit for unit in decomposition.units if unit.verdict != "rejected"]
    events = sorted((time_s, unit.id) for unit in units for time_s in unit.firings_s.tolist())
    origin = "a simulated signal" if decomposition.simulated else "a recording"
    lines = [
        '<?xml version="1.0" encoding="ASCII"?>',
        '<emglab_annotation_file xmlns="http://ece.wpi.edu/~ted">',
        "<emglab_version>0.01</emglab_version>",
        f"<!-- Firings that EMG Studio found in {origin}. -->",
        "<emglab_spike_header>",
        *(f"<{column}></{column}>" for column in ("time", "unit", "chan")),
        "</emglab_spike_header>",
        "<emglab_spike_events>",
        *(f"{time_s:.6f} {unit} 1" for time_s, unit in events),
        "</emglab_spike_events>",
        "</emglab_annotation_file>\n",
    ]
    write_atomically(Path(path), "\n".join(lines).encode("ascii"), overwrite)
