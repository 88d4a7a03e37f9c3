import numpy as np
import pytest
from scipy import signal

from emgstudio import SettingError
from emgstudio.dsp.filters import band_pass
from emgstudio.dsp.hum import find_hum, remove_hum

RATE_HZ = 10_000
TIMES_S = np.arange(4 * RATE_HZ) / RATE_HZ


def sine(hertz):
    return np.sin(2 * np.pi * hertz * TIMES_S)


@pytest.mark.parametrize(("hertz", "gain"), [(2, 0), (20, 0.5), (200, 1), (2000, 0.5), (4800, 0)])
def test_the_band_pass_has_its_gain_and_no_delay(hertz, gain):
    middle = slice(RATE_HZ, -RATE_HZ)
    assert band_pass(sine(hertz), RATE_HZ, 20, 2000)[middle] == pytest.approx(gain * sine(hertz)[middle], abs=0.01)


def test_a_rate_too_low_for_a_filter_is_named():
    with pytest.raises(SettingError, match="above 16000 Hz, but the recording has 10000 Hz"):
        band_pass(sine(1), RATE_HZ, None, 8000)


@pytest.mark.parametrize(("mains_hz", "true_hz"), [(50, 50), (60, 60), (50, 49.8), (60, 60.25)])
def test_hum_and_its_harmonics_are_found_and_removed(mains_hz, true_hz):
    noise = np.random.default_rng(0).standard_normal(len(TIMES_S))
    hummed = noise + 5 * sine(true_hz) + 2 * sine(3 * true_hz) + sine(7 * true_hz)
    hum = find_hum(hummed, RATE_HZ)
    assert hum.mains_hz == mains_hz
    assert hum.lines_hz == pytest.approx([true_hz, 3 * true_hz, 7 * true_hz], abs=0.05)
    assert np.std(remove_hum(hummed, RATE_HZ, hum) - noise) < 0.1


@pytest.mark.parametrize("seed", range(5))
def test_noise_has_no_hum(seed):
    assert find_hum(np.random.default_rng(seed).standard_normal(len(TIMES_S)), RATE_HZ) is None


def test_the_band_pass_is_scipys_butterworth_run_both_ways():
    noise = expected = np.random.default_rng(0).standard_normal(len(TIMES_S))
    for kind, edge_hz in (("highpass", 20), ("lowpass", 3000)):
        expected = signal.sosfiltfilt(
            signal.butter(2, edge_hz, kind, fs=RATE_HZ, output="sos"), expected, padtype="even", padlen=5000
        )
    assert band_pass(noise, RATE_HZ, 20, 3000) == pytest.approx(expected, abs=1e-4)
