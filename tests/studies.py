"""Studies whose units have just the measures that a test asks for."""

import numpy as np
from pypdf import PdfReader

from emgstudio import Findings, MotorUnit, NeedleSettings, Site, Study
from emgstudio.needle.examination.study import RecordingLink
from emgstudio.needle.measures.motor_unit import AveragedMuap, Remarks
from emgstudio.needle.measures.turns_amplitude import TurnsAmplitude


def study_of(durations_ms, amplitudes_uv=500, muscle="Biceps", name="site.hea"):
    times_ms = np.arange(-250, 251) / 10
    wave = np.exp(-(times_ms**2) * 8)
    units = tuple(
        MotorUnit(
            number,
            np.arange(10) / 10,
            AveragedMuap((size_uv * wave).astype("f4"), 0 * wave, 10_000, 1.0, None, None),
            0.9,
            Remarks("accepted", markers_ms=(-duration_ms / 2, duration_ms / 2)),
        )
        for number, (duration_ms, size_uv) in enumerate(np.broadcast(durations_ms, amplitudes_uv), 1)
    )
    findings = Findings(
        settings=NeedleSettings(),
        candidates_s=np.empty(0),
        activity=TurnsAmplitude(80, 300),
        units=units,
        next_id=len(units) + 1,
    )
    return Study().add(Site(muscle, RecordingLink(name, "EMG", 10_000, "uV", f"{name}{durations_ms}", None), findings))


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
