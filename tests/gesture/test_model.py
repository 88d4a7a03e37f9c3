import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgstudio import InputError


def chances(decisions):
    return np.array([decision.probabilities for decision in decisions])


@given(cuts=st.lists(st.integers(0, 3000), max_size=10))
def test_a_stream_and_a_file_give_the_same_decisions(model, session, cuts):
    short = dataclasses.replace(session, samples=session.samples[:, :3000])
    stream = model.stream(short)
    streamed = [each for block in np.split(short.samples, sorted(cuts), axis=1) for each in stream.push(block)]
    assert [decision.stop_s for decision in streamed] == pytest.approx(np.arange(0.25, 3.01, 0.125))
    assert chances(streamed) == pytest.approx(chances(model.classify(short).decisions))


def test_channel_order_unit_and_offset_change_no_decision(model, session):
    turned = session.pick([3, 2, 1, 0])
    in_mv = dataclasses.replace(turned, samples=turned.samples / 1000 + 2, units=("mV",) * 4)
    assert chances(model.classify(in_mv).decisions) == pytest.approx(chances(model.classify(session).decisions))


def test_a_recording_that_does_not_fit_is_refused_by_its_cause(model, session):
    with pytest.raises(InputError, match=r"has 2 channels, but .* has 4"):
        model.classify(session.pick([0, 1]))
    with pytest.raises(InputError, match=r"2000 Hz, but .* 1000 Hz"):
        model.classify(dataclasses.replace(session, rate_hz=2000))
    with pytest.raises(InputError, match="shorter than"):
        model.classify(dataclasses.replace(session, samples=session.samples[:, :100]))


def test_a_window_that_lacks_samples_gets_no_label(model, session):
    samples = session.samples.copy()
    samples[0, 300] = np.nan
    decisions = model.classify(dataclasses.replace(session, samples=samples)).decisions
    assert [decision.stop_s for decision in decisions if decision.label is None] == [0.375, 0.5]
