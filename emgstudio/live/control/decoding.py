"""Live decisions, and the commands that follow from them."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from emgstudio.dsp.stream_quality import REMEDIES
from emgstudio.gesture.model import Decision, GestureModel
from emgstudio.live.control.stages import Command, ControlStages
from emgstudio.live.monitor import QualityMonitor
from emgstudio.sources.source import Block, Source

_NO_SIGNAL = "The signal is missing or flat."


@dataclass(frozen=True, kw_only=True)
class LiveDecision(Decision):
    """A raw decision, with what the control stages made of it. The attributes of `Decision` apply too.

    Attributes
    ----------
    compute_ms
        How long the decision took to compute, in milliseconds.
    output
        The gesture that a hand is told to make. None where the decision is rejected, or there is no rest to go to.
    speed
        How fast to make it, from 0 to 1.
    reason
        Why the output is not the decision, or None.
    halted
        Whether that reason is lost signal or a bad channel.
    sampled
        When the window's last sample came, in seconds by `time.perf_counter`.
    """

    compute_ms: float
    output: str | None
    speed: float
    reason: str | None
    halted: bool
    sampled: float = field(default=0.0, repr=False, compare=False)


class Decoding:
    """A consumer. `on_command` also hears of a silence, in which no window is completed."""

    def __init__(
        self,
        model: GestureModel,
        source: Source,
        control: ControlStages,
        monitor: QualityMonitor,
        on_command: Callable[[Command, LiveDecision | None], None],
    ) -> None:
        self.control = control
        self._decisions, self._monitor, self._on_command = model.stream(source), monitor, on_command
        self._used = {source.channel_names[row] for row in model.layout.adapter(source).rows}
        self._rate_hz, self._count = source.rate_hz, 0
        self._fault: str | None = None
        self.warnings = self._decisions.warnings
        # The first decision builds tables that the others reuse.
        noise = np.random.default_rng(0).normal(size=(len(source.channel_names), model.window_lengths[1]))
        model.stream(source).push(noise)

    def __call__(self, block: Block) -> None:
        self._monitor(block)
        began = time.perf_counter()
        decisions = self._decisions.push(block.samples)
        self._count += block.samples.shape[1]
        self._fault = block.fault or self._fault
        commands = list(map(self._command, decisions))
        compute_ms = 1000 * (time.perf_counter() - began) / max(1, len(decisions))
        for decision, command in zip(decisions, commands, strict=True):
            sampled = block.made - (self._count / self._rate_hz - decision.stop_s)
            live = LiveDecision(**vars(decision), **vars(command), compute_ms=compute_ms, sampled=sampled)
            self._on_command(command, live)
        if block.fault and not decisions:
            self._on_command(self.control.halt(block.fault), None)

    def _command(self, decision: Decision) -> Command:
        if decision.label is None:
            return self.control.halt(self._fault or _NO_SIGNAL)
        self._fault = None
        bad = [(name, fault) for name, fault in self._monitor.faults.items() if name in self._used]
        if bad and self.control.settings.bad_channel == "rest":
            return self.control.halt(f"{bad[0][0]}: {bad[0][1]}. {REMEDIES[bad[0][1]]}")
        return self.control(decision)
