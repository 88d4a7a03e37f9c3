import numpy as np
import pytest

from emgstudio import NeedleSettings, Recording, SettingError
from emgstudio.needle.analysis import detect, detect_with_all
from emgstudio.needle.detection.peak import peak_threshold
from emgstudio.needle.detection.wavelet import wavelet_details
from emgstudio.needle.methods import DETECTORS
from emgstudio.needle.preprocessing.signal import prepare_signal

SETTINGS = NeedleSettings(hum="off")


def test_the_peak_threshold_has_the_papers_two_cases():
    assert peak_threshold(np.array([100.0, -10, 10, 0])) == 20
    assert peak_threshold(np.array([1000.0] + [0] * 99)) == 50


@pytest.mark.parametrize("rate_hz", [8000, 20_000, 48_000])
@pytest.mark.parametrize("detector", list(DETECTORS))
def test_each_detector_finds_a_lone_unit_at_any_rate(detector, rate_hz):
    phase = (np.arange(rate_hz) / rate_hz % 0.1 - 0.05) / 0.0003
    samples = 400 * (1 - phase**2) * np.exp(-(phase**2) / 2) + np.random.default_rng(0).normal(0, 3, rate_hz)
    peaks = detect(prepare_signal(Recording(samples, rate_hz, units=("uV",)), SETTINGS), SETTINGS, detector).peaks
    assert peaks / rate_hz == pytest.approx(np.arange(0.05, 1, 0.1), abs=0.00013)


@pytest.mark.parametrize("rate_hz", [10_000, 20_000, 44_100])
@pytest.mark.parametrize(("hertz", "gain"), [(100, 0), (1250, 1)])
def test_wavelet_details_keep_their_band_in_hertz_without_delay(rate_hz, hertz, gain):
    sine = np.sin(2 * np.pi * hertz * np.arange(rate_hz) / rate_hz)
    assert wavelet_details(sine, rate_hz)[1000:-1000] == pytest.approx(gain * sine[1000:-1000], abs=0.03)


def test_a_detector_that_the_rate_rules_out_does_not_stop_the_others():
    signal = prepare_signal(Recording(np.random.default_rng(0).normal(size=3000), 1000, units=("uV",)), SETTINGS)
    detections, refusals = detect_with_all(signal, NeedleSettings(detector="peak"))
    assert list(detections) == ["peak", "extraction-points"]
    assert "above 1250 Hz" in refusals[0]
    with pytest.raises(SettingError):
        detect_with_all(signal, NeedleSettings(detector="wavelet"))
