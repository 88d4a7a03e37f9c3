import numpy as np
import pytest

from emgstudio.dsp.resampling import resample


@pytest.mark.parametrize("rate_hz", [4000, 10_000, 23_437.5, 32_768])
def test_a_wave_keeps_its_size_time_and_gaps(rate_hz):
    samples = 5000 + np.sin(2 * np.pi * 440 * np.arange(round(2 * rate_hz)) / rate_hz)
    samples[round(0.5 * rate_hz) : round(0.6 * rate_hz)] = np.nan
    resampled, times_s = resample(samples, rate_hz, 10_000), np.arange(20_000) / 10_000
    assert np.isnan(resampled).sum() == pytest.approx(1000, abs=3)
    assert resampled[10_000:19_000] == pytest.approx(5000 + np.sin(2 * np.pi * 440 * times_s[10_000:19_000]), abs=0.01)
