"""Needle signals with known firings, for the tests and benchmarks of the decomposition."""

import dataclasses
from fractions import Fraction

import numpy as np
from scipy import signal as scipy_signal

from emgstudio import Recording, simulate_needle


def altered(recording, rate_hz=None, gain=1.0, hum=0.0, wander=0.0, growth=0.0):
    """Resampled and rescaled, with hum and baseline wander in standard deviations, and a gain that grows by a share."""
    rate_hz = rate_hz or recording.rate_hz
    ratio = Fraction(rate_hz / recording.rate_hz).limit_denominator(1000)
    samples = gain * scipy_signal.resample_poly(recording.samples[0], ratio.numerator, ratio.denominator)
    times_s = np.arange(len(samples)) / rate_hz
    mains = sum(np.sin(2 * np.pi * 50.1 * order * times_s) / order for order in (1, 3, 5))
    added = samples.std() * (hum * mains + wander * np.sin(2 * np.pi * 0.7 * times_s))
    return dataclasses.replace(
        recording, samples=samples * (1 + growth * times_s / times_s[-1]) + added, rate_hz=rate_hz
    )


def fibre_mixture(condition, seed, rate_hz=20_000):
    muscle = simulate_needle(condition, unit_count=6, rate_hz=rate_hz, seed=seed)
    return muscle.recording, muscle.firings_s


def hermite_mixture(seed, rate_hz=24_000, duration_s=10):
    """Smooth shapes that owe nothing to the program's simulator, over a tenfold range of sizes, in white noise."""
    rng, truth = np.random.default_rng(seed), {}
    samples = rng.normal(0, rng.uniform(5, 20), round(duration_s * rate_hz))
    for unit in range(1, 7):
        width_s, weights = rng.uniform(0.0003, 0.0012), np.r_[0, rng.normal(size=rng.integers(2, 6))]

        def potential(times_s, width_s=width_s, weights=weights):
            phase = times_s / width_s
            norms = np.sqrt(np.cumprod(np.r_[1, 2 * np.arange(1, len(weights))]))
            return np.polynomial.hermite.hermval(phase, weights / norms) * np.exp(-(phase**2) / 2)

        size = 150 * 10 ** rng.uniform() / np.ptp(potential(np.linspace(-0.01, 0.01, 2000)))
        intervals_s = np.maximum(rng.normal(1, rng.uniform(0.1, 0.2), 20 * duration_s) / rng.uniform(6, 16), 0.025)
        firings_s = np.cumsum(intervals_s) - rng.uniform(0, intervals_s[0] - 0.011)
        truth[unit] = firings_s[firings_s < duration_s - 0.011]
        for firing_s in truth[unit]:
            near = np.arange(round((firing_s - 0.01) * rate_hz), round((firing_s + 0.01) * rate_hz))
            samples[near] += size * rng.normal(1, 0.05) * potential(near / rate_hz - firing_s)
    return Recording(samples, rate_hz, units=("uV",), simulated=True), truth
