import threading

import numpy as np
import pytest

from emgstudio import InputError, decode_live
from emgstudio.live.capture import Capture
from emgstudio.live.stream import Stream
from emgstudio.sources.replay import Replay
from emgstudio.sources.source import Block


def test_a_replay_gives_the_decisions_of_the_file(model, session):
    live = list(decode_live(model, session, seconds=1))
    offline = model.classify(session).decisions[:7]
    assert [(each.stop_s, each.label) for each in live] == [(each.stop_s, each.label) for each in offline]


def test_a_stuck_consumer_holds_up_no_other_and_loses_nothing(session):
    source, all_read = Replay(session), threading.Event()
    slow, counts = Capture(source), []

    def stuck(block):
        assert all_read.wait(30)
        slow(block)

    def counting(block):
        counts.append(block.samples.shape[1])
        if sum(counts) == 310:
            all_read.set()

    stream = Stream(source, [stuck, counting], seconds=0.31)
    stream.wait()
    assert stream.error is None
    assert np.array_equal(slow.recording().samples, session.samples[:, :310])


def test_a_failing_source_gives_its_decisions_and_then_its_error(model, session):
    class Unplugged(Replay):
        def blocks(self, stop):
            yield Block(session.samples[:, :250])
            raise InputError("Unplugged")

    decisions = decode_live(model, Unplugged(session))
    assert next(decisions).stop_s == 0.25
    with pytest.raises(InputError, match="Unplugged"):
        next(decisions)
