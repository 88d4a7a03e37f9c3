"""The Target Achievement Control test (Simon et al. 2011), with BioPatRec's defaults."""

import itertools
import math
import random
from collections import deque
from collections.abc import Mapping

from emgstudio.errors import SettingError
from emgstudio.gesture.model import GestureModel
from emgstudio.live.control.decoding import LiveDecision
from emgstudio.live.poses import MOTIONS, REACH_DEG
from emgstudio.live.settings import TacTest
from emgstudio.live.usability.attempts import Attempt, Attempts

Posture = dict[str, float]
"""Degrees by joint."""


class TacAttempts(Attempts):
    name = "tac"
    measures = ("completion_time_s", "path_efficiency", "overshoots")

    def __init__(self, model: GestureModel, settings: TacTest, poses: Mapping[str, str | None]) -> None:
        self._own, self._step_deg = settings, settings.full_speed_dps * model.step_s
        self._drives = {label: MOTIONS[pose] for label, pose in poses.items() if pose in MOTIONS}
        self._labels = {motion: label for label, motion in self._drives.items()}
        joints = [joint for joint, way in self._labels if way > 0 and (joint, -way) in self._labels]
        if len(joints) < settings.joints:
            raise SettingError(
                f"The test needs {settings.joints} pairs of opposite motions, such as flexion and extension, and this "
                f"decoder has {len(joints)}. Map its gestures to poses, or calibrate with more."
            )
        if not self._step_deg / 2 <= settings.tolerance_deg < settings.distance_deg:
            raise SettingError(
                f"A decision moves the hand {self._step_deg:g}°. Give a tolerance of at least half that, and less "
                "than the distance."
            )
        self._drives = {label: motion for label, motion in self._drives.items() if motion[0] in joints}
        every = [
            list(zip(chosen, ways, strict=True))
            for chosen in itertools.combinations(joints, settings.joints)
            for ways in itertools.product((1, -1), repeat=settings.joints)
        ]
        self._targets = [target for _ in range(settings.rounds) for target in random.sample(every, len(every))]
        goals = [" + ".join(self._labels[motion] for motion in target) for target in self._targets]
        super().__init__(model, settings, goals)
        self.posture: Posture = dict.fromkeys(joints, 0.0)
        self.target: Posture = dict(self.posture)
        self.on_target = False

    def _begin(self, number: int) -> None:
        self.posture = dict.fromkeys(self.posture, 0.0)
        self.target = self.posture | {joint: way * self._own.distance_deg for joint, way in self._targets[number]}
        self.on_target, self._entered_s, self._travelled_deg, self._overshoots = False, 0.0, 0.0, 0
        self._under_way: deque[str | None] = deque(maxlen=math.ceil(self.model.window_s / 2 / self.model.step_s))
        self._advise()

    def _step(self, decision: LiveDecision, elapsed_s: float) -> bool:
        before, self.posture = self.posture, self._moved(self.posture, decision.output, decision.speed)
        self._travelled_deg += sum(abs(self.posture[joint] - before[joint]) for joint in before)
        inside = all(abs(error) <= self._own.tolerance_deg + 1e-9 for error in self._errors(self.posture).values())
        if not self.on_target:
            self._entered_s = elapsed_s
        elif not inside:
            self._overshoots += 1
        self.on_target = inside
        self._advise()
        return inside and elapsed_s - self._entered_s >= self._own.dwell_s - 1e-9

    def _measured(self, completed: bool) -> Attempt:
        shortest_deg = sum(map(abs, self.posture.values()))  # One joint moves at a time.
        return {
            "completion_time_s": self._entered_s if completed else None,
            "path_efficiency": shortest_deg / self._travelled_deg if completed else None,
            "overshoots": self._overshoots,
        }

    def _moved(self, posture: Posture, label: str | None, speed: float) -> Posture:
        if label not in self._drives:
            return posture
        joint, way = self._drives[label]
        return posture | {joint: min(max(posture[joint] + way * speed * self._step_deg, -REACH_DEG), REACH_DEG)}

    def _errors(self, posture: Posture) -> Posture:
        return {joint: self.target[joint] - angle for joint, angle in posture.items()}

    def _advise(self) -> None:
        """Like a person, it lets go early, as what it did last has yet to show."""
        expected = self.posture
        for label in self._under_way:
            expected = self._moved(expected, label, 1.0)
        errors, tolerance_deg = self._errors(expected).items(), self._own.tolerance_deg
        motions = [(joint, 1 if error > 0 else -1) for joint, error in errors if abs(error) > tolerance_deg]
        self.advice = self._labels[motions[0]] if motions else None
        self._under_way.append(self.advice)
