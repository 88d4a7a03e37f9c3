"""Studies whose units have just the measures that a test asks for."""

import dataclasses

import numpy as np
from pypdf import PdfReader

from emgstudio import Findings, Limit, Limits, MotorUnit, NeedleSettings, Site, Study
from emgstudio.needle.examination.study import RecordingLink
from emgstudio.needle.measures.motor_unit import AveragedMuap, Remarks
from emgstudio.needle.measures.muap import RULE
from emgstudio.needle.measures.turns_amplitude import TurnsAmplitude

LIMITS = Limits(
    tuple(
        Limit("Biceps brachii", measure, mean, sd, controls=20, source="Our controls", rule=RULE)
        for measure, mean, sd in [
            ("duration_ms", 10, 1),
            ("amplitude_uv", 500, 100),
            ("polyphasic", 0.1, 0.05),
            ("recruitment_ratio_hz", 2.5, 0.5),
        ]
    )
)
NORMAL_AT_REST = {
    "insertional": "normal",
    "fibrillations": "0",
    "positive_sharp_waves": "0",
    "fasciculations": "0",
    "other_discharges": "none",
}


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


def joined(*studies):
    return Study(tuple(site for study in studies for site in study.sites))


def by_rule_1(study, duration_ms):
    """As a study of format version 1 opens, with automatic markers that today's rule would not place."""

    def old(unit):
        average = dataclasses.replace(unit.average, markers_ms=(-duration_ms / 2, duration_ms / 2), rule=1)
        return dataclasses.replace(unit, average=average, remarks=Remarks("accepted"))

    findings = study.site(1).findings
    return study.update(1, findings=dataclasses.replace(findings, units=tuple(map(old, findings.units))))


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def pdf_text(path):
    return " ".join(pdf_pages(path))
