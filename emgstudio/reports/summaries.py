"""Results as JSON, the same from the command line and the window. The keys are public: add, but never rename."""

import json
import math
from typing import Any

from emgstudio.gesture.calibration import Calibration
from emgstudio.gesture.evaluation import Evaluation
from emgstudio.gesture.model import Classification, Decision
from emgstudio.needle.decomposition import Decomposition
from emgstudio.needle.scoring import DetectionScore, UnitScore
from emgstudio.recording import Recording

Summary = dict[str, Any]


def to_json(summary: Summary) -> str:
    return json.dumps(summary, allow_nan=False)


def summarise_recording(recording: Recording) -> Summary:
    return {
        "channels": [
            {
                "name": name,
                "unit": unit,
                "rate_hz": recording.rate_hz,
                "samples": recording.sample_count,
                "first": [None if math.isnan(value) else value for value in channel[:3].tolist()],
            }
            for name, unit, channel in zip(recording.channel_names, recording.units, recording.samples, strict=True)
        ],
        "duration_s": recording.duration_s,
    }


def summarise_decomposition(decomposition: Decomposition) -> Summary:
    hum = decomposition.signal.hum
    return {
        "candidates_s": decomposition.candidates_s.tolist(),
        "units": [
            {
                "id": unit.id,
                "firings_s": unit.firings_s.tolist(),
                "amplitude_uv": unit.amplitude_uv,
                "firing_rate_hz": unit.firing_rate_hz,
            }
            for unit in decomposition.units
        ],
        "settings": vars(decomposition.settings),
        "hum_hz": hum and hum.mains_hz,
        "simulated": decomposition.simulated,
        "warnings": decomposition.warnings,
    }


def summarise_scores(detectors: dict[str, DetectionScore], units: UnitScore) -> Summary:
    return {
        "detectors": {name: vars(score) for name, score in detectors.items()},
        "agreement": units.agreement,
        "units": [{**vars(match), "agreement": match.agreement} for match in units.matches],
    }


def summarise_evaluation(evaluation: Evaluation) -> Summary:
    return {
        "error": evaluation.error,
        "held_out": evaluation.held_out,
        "fold_errors": evaluation.fold_errors,
        "comparison": evaluation.comparison,
        "labels": evaluation.labels,
        "confusion": evaluation.confusion.tolist(),
    }


def summarise_calibration(calibration: Calibration) -> Summary:
    model, search = calibration.model, calibration.search
    return {
        "decoder": model.decoder,
        "labels": model.labels,
        "channels": model.layout.channel_names,
        "rate_hz": model.layout.rate_hz,
        "window_s": model.window_s,
        "step_s": model.step_s,
        "wavelet_angles": model.wavelet_angles,
        "search": search and [{"angles": angles, "error": search.errors[index]} for index, angles in search.nodes()],
        "evaluation": model.evaluation and summarise_evaluation(model.evaluation),
        "simulated": model.simulated,
        "warnings": calibration.warnings,
    }


def summarise_decision(decision: Decision) -> Summary:
    return {"stop_s": decision.stop_s, "label": decision.label, "confidence": decision.confidence}


def summarise_classification(classification: Classification) -> Summary:
    return {
        "decisions": [{"row": decision.row, **summarise_decision(decision)} for decision in classification.decisions],
        "error": classification.error,
        "simulated": classification.simulated,
        "warnings": classification.warnings,
    }
