"""What a model was trained on, and where a subject is unlike that."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from emgstudio.needle.classification.classes import kind_of
from emgstudio.needle.classification.cohort import FULL, SILENT_UV, Cohort, Subject
from emgstudio.needle.classification.features.traits import RECIPE, TRAITS, traits_of
from emgstudio.needle.classification.scorer import mean_and_scale
from emgstudio.needle.examination.muscle_names import muscle_kind
from emgstudio.needle.preprocessing.signal import FAITHFUL_RATE_HZ

FEWEST_UNITS = 3

_OF_RECORDING = ("envelope_uv", "fullness")
"""They say how a subject was recorded, and are kept beside the traits."""
_FINGERPRINT = 16
_HARMLESS_NOISE = 0.015
"""Noise up to this share of the pattern's amplitude makes next to no turns."""
_FAR = 4.0
_WRONG_SCALE = 25.0

Pair = tuple[float, float]


@dataclass(frozen=True)
class TrainingSummary:
    name: str
    subjects: dict[str, int]
    """By label."""
    muscles: tuple[str, ...]
    lowest_rate_hz: float
    most_noise: float
    least_edges: dict[str, float]
    overall: dict[str, Pair]
    """The mean and standard deviation of each trait's logarithm, as is `normals`."""
    normals: dict[str, Pair]
    """Empty if no class is called normal."""
    fingerprints: tuple[str, ...]
    """Of the recordings, to tell when a model is tested on what it was trained on."""
    simulated: bool
    recipe: int = RECIPE

    @classmethod
    def of(cls, cohort: Cohort) -> TrainingSummary:
        subjects = cohort.subjects
        records = [record for subject in subjects for record in subject.active]
        edges = {name: np.array([each.pattern_log(name) for each in subjects]) for name in ("low_edge", "high_edge")}
        return cls(
            name=cohort.name,
            subjects=dict(Counter(str(subject.label) for subject in subjects)),
            muscles=tuple(sorted({muscle_kind(record.muscle) for record in records if record.muscle})),
            lowest_rate_hz=min(record.profile.rate_hz for record in records),
            most_noise=max(float(np.exp(subject.pattern_log("noise_share"))) for subject in subjects),
            least_edges={
                name: float(min(logs.min(), logs.mean() - 3 * logs.std()) - 0.3) for name, logs in edges.items()
            },
            overall=_spreads(list(subjects)),
            normals=_spreads([each for each in subjects if kind_of(str(each.label)) == "normal"]),
            fingerprints=tuple(sorted(record.checksum[:_FINGERPRINT] for each in subjects for record in each.records)),
            simulated=cohort.simulated,
        )

    def has_seen(self, subject: Subject) -> bool:
        return any(record.checksum[:_FINGERPRINT] in self.fingerprints for record in subject.records)

    def doubts(self, subject: Subject) -> list[str]:
        doubts = [*self._of_recording(subject), *self._of_signal(subject)]
        if subject.in_study and len(subject.accepted) < FEWEST_UNITS:
            doubts.append(
                f"Too few motor units are accepted: {len(subject.accepted)}, where {FEWEST_UNITS} are needed. "
                "Accept units in Review."
            )
        elif len(subject.muaps) < FEWEST_UNITS and not (subject.units and self._knows_full_pattern(subject)):
            doubts.append(
                f"Too few motor units are near and clear: {len(subject.muaps)}, where {FEWEST_UNITS} are needed. "
                "Record more sites at slight, steady effort."
            )
        return doubts

    def _knows_full_pattern(self, subject: Subject) -> bool:
        """Few units can be told apart in a full pattern, which is no fault if the training set was recorded so too."""
        usual, _ = self.overall.get("fullness", (-np.inf, 0))
        return bool(min(usual, subject.pattern_log("fullness")) > np.log(FULL))

    def _of_recording(self, subject: Subject) -> list[str]:
        doubts, records = [], subject.active
        if self.simulated and not subject.simulated:
            doubts.append("The classifier was trained on simulated subjects, so it says nothing about a real person.")
        if subject.simulated and not self.simulated:
            doubts.append("The recording is simulated, and its potentials are sharper than those of real muscles.")
        named = {each.muscle for each in records if each.muscle}
        strange = sorted(name for name in named if muscle_kind(name) not in self.muscles)
        if strange and self.muscles:
            doubts.append(
                f"The muscle is {', '.join(strange)}, and the training set has only {', '.join(self.muscles)}."
            )
        rate_hz = min(each.profile.rate_hz for each in records)
        if rate_hz < 0.99 * min(FAITHFUL_RATE_HZ, self.lowest_rate_hz):
            doubts.append(
                f"The sampling rate is {rate_hz:g} Hz, and the training set has {self.lowest_rate_hz:g} Hz or more. "
                f"Record at {FAITHFUL_RATE_HZ} Hz or more."
            )
        return doubts

    def _of_signal(self, subject: Subject) -> list[str]:
        doubts = []
        for edge, lacking, kind in (("low_edge", "slow", "high"), ("high_edge", "fast", "low")):
            if subject.pattern_log(edge) < self.least_edges[edge]:
                doubts.append(
                    f"The band seems narrower than in the training set: {lacking} waves are missing. "
                    f"Check the amplifier's {kind}-pass filter."
                )
        if np.exp(subject.pattern_log("noise_share")) > max(self.most_noise, _HARMLESS_NOISE):
            doubts.append("There is more noise than in the training set. Check the electrodes and the earthing.")
        traits = traits_of(self.recipe)
        logs = dict(zip(traits, subject.trait_logs(self.recipe), strict=True))
        logs |= {name: subject.pattern_log(name) for name in _OF_RECORDING}
        distances = {name: abs(logs[name] - mean) for name, (mean, _) in self.overall.items() if name in logs}
        if logs["envelope_uv"] < np.log(SILENT_UV) or distances.get("envelope_uv", 0) > np.log(_WRONG_SCALE):
            doubts.append(
                f"The activity has {np.exp(logs['envelope_uv']):.3g} µV, which is far from all of the training set. "
                "Check the unit of measure, and that the muscle was active."
            )
        elif far := [
            trait.title.lower()
            for name, trait in traits.items()
            if trait.spread and name in distances and distances[name] > _FAR * max(self.overall[name][1], trait.spread)
        ]:
            doubts.append(f"Far outside all of the training set: the {', the '.join(far)}.")
        return doubts


def _spreads(subjects: list[Subject]) -> dict[str, Pair]:
    if not subjects:
        return {}
    rows = [[*subject.trait_logs(), *map(subject.pattern_log, _OF_RECORDING)] for subject in subjects]
    means, scales = mean_and_scale(np.array(rows))
    widening = (len(subjects) / max(len(subjects) - 1, 1)) ** 0.5
    return {
        name: (mean, widening * scale)
        for name, mean, scale in zip((*TRAITS, *_OF_RECORDING), means.tolist(), scales.tolist(), strict=True)
        if scale < np.inf
    }
