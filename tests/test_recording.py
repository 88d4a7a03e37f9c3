import numpy as np
import pytest

from emgstudio import InputError, MissingInfoError, Recording


def test_a_recording_keeps_its_own_read_only_copy():
    samples = np.ones((2, 10))
    recording = Recording(samples, 100)
    samples[:] = 0
    assert recording.samples.min() == 1
    with pytest.raises(ValueError, match="read-only"):
        recording.samples[0, 0] = 2


@pytest.mark.parametrize(("unit", "factor"), [("V", 1e6), ("mv", 1e3), ("µV", 1), ("Microvolts", 1)])
def test_any_spelling_of_a_voltage_gives_microvolts(unit, factor):
    assert Recording([[2.0]], 100, units=(unit,)).microvolts()[0] == 2 * factor


def test_a_unit_is_never_guessed():
    with pytest.raises(MissingInfoError, match="Give the unit"):
        Recording([[2.0]], 100).microvolts()
    with pytest.raises(InputError, match="is in kg"):
        Recording([[2.0]], 100, units=("kg",)).microvolts()


@pytest.mark.parametrize(("samples", "rate_hz"), [([], 100), ([[1.0]], 0), ([[1.0]], np.nan), (np.ones((2, 2, 2)), 1)])
def test_impossible_recordings_are_refused(samples, rate_hz):
    with pytest.raises(InputError):
        Recording(samples, rate_hz)


def test_picking_channels_keeps_names_and_units_together():
    recording = Recording([[1], [2]], 100, channel_names=("a", "b"), units=("mV", "V"))
    picked = recording.pick(["b", 0])
    assert (picked.samples.tolist(), picked.channel_names, picked.units) == ([[2], [1]], ("b", "a"), ("V", "mV"))
    with pytest.raises(InputError, match="Choose from: a, b"):
        recording.pick(["c"])
