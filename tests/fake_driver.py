"""Stands in for NI's driver beneath the real `nidaqmx` package, at a private seam of the pinned version."""

import math
import time
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
from nidaqmx import utils
from nidaqmx.errors import DaqError, DaqReadError

_TIMEBASE_HZ = 20e6
_RANGES_V = (0.2, 1.0, 5.0, 10.0)
_RSE, _DIFF = 10083, 10106
_MOST_HZ = 250_000


def counting(channels, numbers, rate_hz):
    """Volts that tell each sample's channel and number, so a lost, doubled or misplaced one shows."""
    return channels[:, None] / 10 + numbers / 1e7


def number_of(volts):
    """For channel 0 of `counting`."""
    return np.round(volts * 1e7)


@dataclass
class FakeDriver:
    """One multiplexed device, `Dev1`. Its signal runs on in real time, times `speed`, whether or not anyone reads."""

    signal: object = counting
    speed: float = 1.0
    input_count: int = 16
    plugged: bool = True
    busy: bool = False
    silent: bool = False
    late_s: float = 0.0
    """How long samples are under way."""
    most_per_read: int = 10**9
    next_error: int | None = None
    """The code that the next read fails with, after half of its samples."""
    tasks: dict = field(default_factory=dict)
    read_count: int = 0
    epoch: float | None = None

    def install(self, patch=setattr):
        patch(utils, "_select_interpreter", lambda *_: self)
        return self

    def get_system_info_attribute_string(self, attribute):
        return "Dev1" if self.plugged else ""

    def get_device_attribute_string(self, device, attribute):
        return {0x631: "USB-6210", 0x231E: ", ".join(f"Dev1/ai{n}" for n in range(self.input_count))}[attribute]

    def get_device_attribute_double(self, device, attribute):
        return float(_MOST_HZ)

    def get_device_attribute_double_array(self, device, attribute):
        return [side * each for each in _RANGES_V for side in (-1, 1)]

    def get_device_attribute_bool(self, device, attribute):
        return False

    def get_physical_chan_attribute_int32(self, channel, attribute):
        return 5 if int(channel.partition("ai")[2]) < 8 else 1

    def create_task(self, name):
        self.tasks[handle := object()] = SimpleNamespace(next=None, channels=[])
        return handle, True

    def get_task_attribute_string(self, handle, attribute):
        return "task"

    def internal_get_last_created_chan(self):
        raise NotImplementedError

    def create_ai_voltage_chan(self, handle, inputs, name, terminal, low_v, high_v, *_):
        if not self.plugged:
            raise DaqError("Device identifier is invalid.", -200220)
        if high_v > max(_RANGES_V) or terminal not in (_RSE, _DIFF):
            raise DaqError("Requested value is not a supported value for this property: AI_Max.", -200077)
        task = self.tasks[handle]
        task.channels += [int(each.partition("ai")[2]) for each in utils.unflatten_channel_string(inputs)]
        task.range_v = min(each for each in _RANGES_V if each >= high_v)

    def cfg_samp_clk_timing(self, handle, rate_hz, source, edge, mode, count):
        assert mode == 10123, "the task must be continuous"
        self.tasks[handle].rate_hz = _TIMEBASE_HZ / math.floor(_TIMEBASE_HZ / rate_hz)

    def get_timing_attribute_double(self, handle, attribute):
        task = self.tasks[handle]
        if task.rate_hz * len(task.channels) > _MOST_HZ:
            raise DaqError("Sample rate exceeds the maximum.", -200081)
        return task.rate_hz

    def set_buffer_attribute_uint32(self, handle, attribute, size):
        self.tasks[handle].buffer = size

    def get_read_attribute_uint32(self, handle, attribute):
        return len(self.tasks[handle].channels)

    def start_task(self, handle):
        if self.busy or any(task.next is not None for task in self.tasks.values()):
            raise DaqError("The specified resource is reserved.", -50103)
        self.epoch = self.epoch or time.perf_counter()
        self.tasks[handle].next = self.read_count and self.sampled(self.tasks[handle])

    def clear_task(self, handle):
        del self.tasks[handle]
        if not self.plugged:
            raise DaqError("The device is gone.", -88709)

    def sampled(self, task, late_s=0.0):
        return int((time.perf_counter() - self.epoch - late_s) * self.speed * task.rate_hz)

    def read_analog_f64(self, handle, wanted, timeout_s, fill_mode, array):
        assert array.dtype == np.float64
        assert array.flags.c_contiguous
        task, deadline = self.tasks[handle], time.perf_counter() + timeout_s
        if not self.plugged:
            raise DaqReadError("The device is gone.", -88709, 0)
        if self.sampled(task) - task.next > task.buffer:
            raise DaqReadError("Samples are no longer available.", -200279, 0)
        due_s = self.epoch + self.late_s + (task.next + wanted + 0.01) / task.rate_hz / self.speed
        time.sleep(max(0, (deadline if self.silent else min(deadline, due_s)) - time.perf_counter()))
        ready = 0 if self.silent else max(0, min(wanted, self.sampled(task, self.late_s) - task.next))
        code, self.next_error = self.next_error, None
        count = min(ready // 2 if code else ready, self.most_per_read)
        volts = self.signal(np.array(task.channels), task.next + np.arange(count), task.rate_hz)
        array.reshape(-1)[: volts.size] = np.clip(volts, -task.range_v, task.range_v).ravel()
        task.next += count
        self.read_count += count
        if code or ready < wanted:
            raise DaqReadError("The read failed.", code or -200284, count)
        return array, count
