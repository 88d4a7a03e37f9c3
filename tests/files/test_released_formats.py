"""Simulated files as a release wrote them. They are never made anew: a new format version gets a new folder."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import emgstudio
from emgstudio.app.shell.state.memory import Memory
from emgstudio.app.shell.state.workspace import Workspace


@pytest.fixture
def files(tmp_path):
    return Path(shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "state"))


def test_a_recording(files):
    recording = emgstudio.read(files / "forearm.emgrec")
    assert (recording.rate_hz, recording.units, recording.simulated) == (1000, ("uV", "uV"), True)
    assert recording.samples[:, [0, 1499]].ravel() == pytest.approx([-6.408173, -2.474105, 14.701690, 8.360956])
    assert np.flatnonzero(np.isnan(recording.samples[0])).tolist() == list(range(800, 900))
    assert (*recording.spans, *recording.markers) == (emgstudio.Span(0.25, 0.75, "rest"), emgstudio.Span(1, 1, "cough"))
    assert [each["confidence"] for each in emgstudio.read_decisions(files / "forearm.emgrec")] == [0.75]


@pytest.mark.parametrize(
    ("decoder", "first_chances"),
    [
        ("band-covariance", [0.00407, 0.00622, 0.01773]),
        ("wavelet-svm", [0.00476, 0.00485, 0.00498]),
        ("packet-som", [0.00038, 0.00101, 0.00039]),
        ("synergy", [0.00205, 0.00227, 0.00225]),
    ],
)
def test_a_decoder_decides_as_it_did(files, decoder, first_chances):
    model = emgstudio.load_model(files / f"{decoder}.emgmodel")
    assert (model.labels, model.evaluation.held_out, model.simulated) == (("hand open", "rest"), "repetition", True)
    decisions = model.classify(emgstudio.read(files / "forearm.emgrec")).decisions
    assert [each.probabilities[0] for each in decisions[:3]] == pytest.approx(first_chances, abs=1e-5)
    later = emgstudio.simulate_gestures(2, gestures=model.labels, repetitions=2, channel_count=2, seed=1)
    assert model.classify(emgstudio.trials_from_spans(later), adapt=True).error < 0.1


@pytest.mark.parametrize("classifier", ["physiology", "ar-svm"])
def test_a_classifier(files, classifier):
    model = emgstudio.load_model(files / f"{classifier}.emgmodel")
    patient = emgstudio.simulate_needle("myopathic", duration_s=2, rate_hz=10_000, seed=1).recording
    cohort = emgstudio.read_cohort([emgstudio.Record(patient, muscle="biceps")])
    (answer,) = model.classify(cohort)
    assert answer.scores["myopathic"] > 0.7
    assert np.sum(model.validations[0].confusion) == 12
    assert all(each.weight is None for each in answer.findings)
    emgstudio.save_model(model, files / "again.emgmodel")
    assert emgstudio.load_model(files / "again.emgmodel").classify(cohort) == [answer]


def test_a_study(files):
    site = emgstudio.load_study(files / "needle.emgstudy").site(1)
    found = emgstudio.open_site(site)
    unit = found.unit(1)
    assert (site.muscle, found.simulated, found.excluded_s, len(found.edits)) == ("Deltoid", True, ((0.9, 1.0),), 5)
    assert (unit.verdict, unit.note, unit.shape.duration_ms, len(unit.remarks.banned_s)) == ("accepted", "stable", 7, 1)
    assert len(found.restore().unit(1).firings_s) > len(unit.firings_s) > 4


def test_preferences_and_limits(files):
    kept = emgstudio.Preferences.load()
    assert (kept.preset("arm").gain, kept.protocol("Two").gestures) == (1000, ("rest", "fist"))
    assert (kept.poses, list(kept.imports.values())) == ({"fist": "hand close"}, [{"rate_hz": 2000, "unit": "mV"}])
    assert [(row.mean, row.controls) for row in emgstudio.load_limits(files / "limits.csv").rows] == [(9.1, 24)]


def test_the_windows_memory(files):
    Memory(space := Workspace()).recall()
    space.shut_down()
    assert (space.ui.recent, space.ui.panel, space.report.paper) == (
        [Path("forearm.emgrec")],
        "segment",
        "Letter",
    )
    assert (space.segment.settings.hum, space.live.control.votes) == ("60", 3)
