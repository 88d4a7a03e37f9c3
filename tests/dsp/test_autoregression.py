import numpy as np
import pytest
from scipy.signal import lfilter

from emgstudio.dsp.autoregression import burg


def test_burg_recovers_a_known_process():
    samples = lfilter([1], [1, -1.2, 0.7, -0.2], np.random.default_rng(0).standard_normal(50_000))
    assert burg(samples, 3) == pytest.approx([1.2, -0.7, 0.2], abs=0.02)


def test_silence_gives_zeros():
    assert burg(np.zeros(20), 3).tolist() == [0, 0, 0]
