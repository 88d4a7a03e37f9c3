"""What an amplifier adds to a signal."""

import numpy as np

from emgstudio.recording import Samples

_HUM_HARMONICS = {1: 1.0, 3: 0.3, 5: 0.12}


def mains_hum(times_s: Samples, rate_hz: float, mains_hz: float, amplitude_uv: float) -> Samples:
    hum_uv = np.zeros_like(times_s)
    for order, share in _HUM_HARMONICS.items():
        if order * mains_hz < rate_hz / 2:
            hum_uv += share * amplitude_uv * np.sin(2 * np.pi * order * mains_hz * times_s + order)
    return hum_uv


def band_noise(rng: np.random.Generator, count: int, rate_hz: float, low_hz: float, high_hz: float) -> Samples:
    """Noise of unit variance, with the spectrum that Shwedyk et al. (1977) gave for EMG."""
    length = max(count, round(rate_hz))
    hertz = np.fft.rfftfreq(length, 1 / rate_hz)
    gain = hertz / (np.hypot(hertz, low_hz) * (hertz**2 + high_hz**2))
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * gain, length)
    return noise[:count] / noise.std()
