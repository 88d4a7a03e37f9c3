import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from emgstudio.dsp.envelope import Envelope
from emgstudio.dsp.windows import WindowCutter, centred_windows, sliding_windows


@given(st.integers(1, 30), st.integers(1, 40), st.lists(st.integers(0, 200), max_size=12))
def test_a_stream_gives_the_windows_of_the_whole_in_any_blocks(length, step, cuts):
    samples = np.arange(400.0).reshape(2, 200)
    cutter = WindowCutter(2, length, step)
    windows, stops = zip(*(cutter.push(block) for block in np.split(samples, sorted(cuts), axis=1)), strict=True)
    assert np.array_equal(np.concatenate(windows), sliding_windows(samples, length, step))
    assert np.concatenate(stops).tolist() == list(range(length, 201, step))


def test_centred_windows_are_zero_past_the_ends():
    assert centred_windows(np.array([1.0, 2, 3]), np.array([0, 2]), 1).tolist() == [[0, 1, 2], [2, 3, 0]]


@given(st.integers(0, 99_999), st.integers(50, 2000))
def test_an_envelope_never_loses_a_spike(place, columns):
    samples = np.zeros(100_000)
    samples[place] = 7
    times_s, values = Envelope(samples, 1000).view(0, 100, columns)
    assert values.max() == 7
    assert abs(times_s[values.argmax()] - place / 1000) <= 100 / columns
