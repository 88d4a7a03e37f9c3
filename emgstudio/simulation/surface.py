"""Surface EMG from a ring of electrodes around a forearm that makes gestures."""

import zlib
from collections.abc import Sequence

import numpy as np

from emgstudio.errors import SettingError
from emgstudio.recording import Recording, Samples, Span
from emgstudio.simulation.noise import band_noise, mains_hum

REST = "rest"
GESTURES = (REST, "hand open", "hand close", "wrist flexion", "wrist extension", "pronation", "supination")

_MUSCLE_COUNT = 10
_FULL_EFFORT_UV = 250.0
_NOISE_UV = 6.0
_HUM_UV = 4.0
_RAMP_S = 0.15
_PAUSE_S = 0.5
_REACTION_S = 0.25


def simulate_gestures(
    subject: int = 0,
    *,
    gestures: Sequence[str] = GESTURES,
    repetitions: int = 6,
    hold_s: float = 2.0,
    channel_count: int = 8,
    rate_hz: float = 1000.0,
    seed: int = 0,
) -> Recording:
    """Simulate a calibration session of surface EMG, from a ring of electrodes around a forearm.

    Parameters
    ----------
    subject
        Picks the arm.
    gestures
        Their names, in the order in which they are made.
    repetitions
        How often each is made.
    hold_s
        How long each is held, in seconds.
    channel_count
        How many electrodes the ring has.
    rate_hz
        The sampling rate, in hertz.
    seed
        Picks the session, so that one arm can give several.

    Returns
    -------
    Recording
        In microvolts, with a span for the steady part of each hold.

    Examples
    --------
    >>> import emgstudio
    >>> session = emgstudio.simulate_gestures(gestures=["rest", "hand close"], repetitions=2)
    >>> [span.label for span in session.spans]
    ['rest', 'hand close', 'rest', 'hand close']
    """
    if min(len(gestures), repetitions, hold_s, channel_count, rate_hz) <= 0:
        raise SettingError(
            "Give at least one gesture, and a positive hold, rate and count of repetitions and channels."
        )
    return Forearm(subject, channel_count, rate_hz, seed).perform(list(gestures) * repetitions, hold_s)


class Forearm:
    """A gesture uses much the same muscles in everyone. The ring's turn, the gains and the spectra are personal."""

    def __init__(self, subject: int, channel_count: int, rate_hz: float, seed: int) -> None:
        self._subject, self.rate_hz = subject, rate_hz
        self._rng = np.random.default_rng([subject, seed, 1])
        anatomy = np.random.default_rng(subject)
        muscles = 2 * np.pi * np.arange(_MUSCLE_COUNT) / _MUSCLE_COUNT + anatomy.normal(0, 0.12, _MUSCLE_COUNT)
        electrodes = 2 * np.pi * np.arange(channel_count) / channel_count + anatomy.normal(0, 0.2)
        closeness = np.exp(3 * (np.cos(electrodes[:, None] - muscles) - 1))
        self._pickup = closeness * anatomy.lognormal(0, 0.25, (channel_count, 1))
        self._corners_hz = anatomy.uniform(0.85, 1.15) * anatomy.uniform(90, 220, _MUSCLE_COUNT)

    def perform(self, gestures: Sequence[str], hold_s: float) -> Recording:
        """Each gesture in turn, with a pause before it. A span covers the steady part of each."""
        times_s = np.arange(round((_PAUSE_S + _REACTION_S + hold_s + _RAMP_S) * self.rate_hz)) / self.rate_hz
        effort = np.clip(np.minimum(times_s - _PAUSE_S, times_s[-1] - times_s) / _RAMP_S, 0, 1)
        muscles = [self.activity(each)[:, None] * self.muscle_noises(len(effort)) * effort for each in gestures]
        samples_uv = self.picked_up(np.hstack(muscles))
        starts_s = np.arange(len(gestures)) * len(times_s) / self.rate_hz + _PAUSE_S + _REACTION_S
        return Recording(
            samples_uv,
            self.rate_hz,
            units=("uV",) * len(samples_uv),
            spans=tuple(
                Span(start, start + hold_s, name) for start, name in zip(starts_s.tolist(), gestures, strict=True)
            ),
            name=f"Simulated subject {self._subject}",
            simulated=True,
        )

    def activity(self, gesture: str) -> Samples:
        """Of each muscle. Nobody repeats a gesture exactly: both its strength and its mix of muscles vary."""
        return self._pattern(gesture) * self._rng.lognormal(0, 0.2) * self._rng.lognormal(0, 0.3, _MUSCLE_COUNT)

    def muscle_noises(self, count: int) -> Samples:
        return np.array([band_noise(self._rng, count, self.rate_hz, high / 3, high) for high in self._corners_hz])

    def picked_up(self, muscles: Samples, first: int = 0) -> Samples:
        """In microvolts, with the amplifier's noise and hum."""
        hum_uv = mains_hum((first + np.arange(muscles.shape[1])) / self.rate_hz, self.rate_hz, 50, _HUM_UV)
        samples_uv = _FULL_EFFORT_UV * self._pickup @ muscles
        return samples_uv + self._rng.normal(0, _NOISE_UV, samples_uv.shape) + hum_uv

    def _pattern(self, gesture: str) -> Samples:
        if gesture.casefold() == REST:
            return np.full(_MUSCLE_COUNT, 0.01)
        key = zlib.crc32(gesture.casefold().encode())
        common = 0.05 + np.random.default_rng(key).uniform(0, 1, _MUSCLE_COUNT) ** 3
        personal = common * np.random.default_rng([key, self._subject]).lognormal(0, 0.3, _MUSCLE_COUNT)
        return personal / np.linalg.norm(personal)


class Performer:
    """A forearm that can change its gesture at any moment."""

    def __init__(self, forearm: Forearm) -> None:
        self._forearm, self._gesture, self._count = forearm, REST, 0
        self._wanted = self._activity = forearm.activity(REST)
        self._noises: Samples = np.empty((_MUSCLE_COUNT, 0))

    def go_on(self, gesture: str, count: int) -> Samples:
        """The next samples, in microvolts."""
        forearm = self._forearm
        if gesture != self._gesture:
            self._gesture, self._wanted = gesture, forearm.activity(gesture)
        if self._noises.shape[1] < count:
            self._noises = forearm.muscle_noises(max(count, round(forearm.rate_hz)))
        left = np.exp(-3 * np.arange(1, count + 1) / forearm.rate_hz / _RAMP_S)
        activity = self._wanted[:, None] + (self._activity - self._wanted)[:, None] * left
        samples_uv = forearm.picked_up(activity * self._noises[:, :count], self._count)
        self._activity, self._noises, self._count = activity[:, -1], self._noises[:, count:], self._count + count
        return samples_uv
