"""Attaching a stretch of signal to a muscle, for its page of the report."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emgstudio.errors import SettingError
from emgstudio.files.access import PathLike
from emgstudio.files.readers import read
from emgstudio.needle.examination.grading import Trace
from emgstudio.needle.examination.study import Site, Study
from emgstudio.needle.preprocessing.signal import NeedleSignal, prepare_signal
from emgstudio.needle.settings import NeedleSettings
from emgstudio.recording import Recording
from emgstudio.workflows.sites import checksum, open_site

SHORTEST_S, LONGEST_S = 0.01, 10.0


@dataclass(frozen=True, eq=False)
class TraceSource:
    """A whole recording, filtered as for an analysis, from which a stretch is cut."""

    signal: NeedleSignal
    name: str
    checksum: str
    inverted: bool

    @classmethod
    def of(cls, source: Site | Recording) -> "TraceSource":
        if isinstance(source, Site):
            return cls(open_site(source).signal, source.link.name, source.link.checksum, source.findings.inverted)
        signal = prepare_signal(source, NeedleSettings())
        return cls(signal, source.name, checksum(source.pick([0]).samples[0]), source.inverted)

    def cut(self, start_s: float, stop_s: float, caption: str) -> Trace:
        signal = self.signal
        if not 0 <= start_s < stop_s <= signal.duration_s + 0.005:
            raise SettingError(
                f"The stretch runs from {start_s:g} to {stop_s:g} s, but {self.name} lasts {signal.duration_s:.2f} s. "
                "Give a start and a later stop within it."
            )
        if not SHORTEST_S <= round(stop_s - start_s, 6) <= LONGEST_S:
            raise SettingError(
                f"The stretch lasts {stop_s - start_s:g} s, which a page cannot show well. "
                f"Choose one of {SHORTEST_S:g} to {LONGEST_S:g} s."
            )
        first, last = signal.indices(np.array([start_s, stop_s])).tolist()
        if not signal.usable()[first:last].all():
            raise SettingError(f"{self.name} has a gap between {start_s:g} and {stop_s:g} s. Choose another stretch.")
        samples_uv = signal.samples_uv[first:last].astype(np.float32)
        facts = self.name, self.checksum, " ".join(caption.split()), self.inverted, signal.simulated
        return Trace(samples_uv, signal.rate_hz, start_s, *facts)


def attach_signal(
    study: Study,
    muscle: str,
    source: Site | Recording | PathLike,
    start_s: float,
    stop_s: float,
    *,
    caption: str = "",
    inverted: bool | None = None,
) -> Study:
    """Attach a stretch of signal to a muscle's row. The study keeps its samples, and the report draws them.

    Parameters
    ----------
    study
        The examination.
    muscle
        The muscle's name, with its side. One that has no row gets one.
    source
        A site, or any recording or its file, such as one made at rest. Its first channel is filtered, and not analysed.
    start_s, stop_s
        The stretch, in seconds from the recording's start. It lasts 10 s at most.
    caption
        What it shows.
    inverted
        Whether it stores negative as positive, if its file does not say. A trace from one of the study's sites
        follows that site.

    Returns
    -------
    Study
        The changed copy.

    Examples
    --------
    >>> import emgstudio
    >>> recording = emgstudio.simulate_needle(duration_s=1).recording
    >>> study = emgstudio.attach_signal(emgstudio.Study(), "Left deltoid", recording, 0.2, 0.7, caption="At rest")
    >>> [trace.duration_s for trace in emgstudio.findings_table(study)[0].traces]
    [0.5]
    """
    whole = TraceSource.of(source if isinstance(source, Site | Recording) else read(Path(source)))
    whole = whole if inverted is None else dataclasses.replace(whole, inverted=inverted)
    return with_trace(study, muscle, whole.cut(start_s, stop_s, caption))


def with_trace(study: Study, muscle: str, trace: Trace) -> Study:
    grading = study.grading(muscle)
    return study.with_grading(dataclasses.replace(grading, traces=(*grading.traces, trace))).with_sites(study.sites)
