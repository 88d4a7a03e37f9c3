import miniaudio
import pytest

from emgstudio import Progress, listen
from emgstudio.live.outputs import audio
from emgstudio.needle.sound import SOUND_RATE_HZ, sound_of


def test_without_a_device_nothing_is_played(found, monkeypatch):
    monkeypatch.setattr(audio, "_open_device", lambda: None)
    assert listen(found) is False


def test_a_device_gets_the_sound_from_the_start_given_while_the_time_is_reported(found, monkeypatch):
    device = miniaudio.PlaybackDevice(nchannels=1, buffersize_msec=20, backends=[miniaudio.Backend.NULL])
    start, first, reports = device.start, [], []
    monkeypatch.setattr(device, "start", lambda feed: (first.append(feed.send(500)), start(feed)))
    monkeypatch.setattr(audio, "_open_device", lambda: device)
    assert listen(found, start_s=3.5, progress=Progress(reports.append))
    assert first == [sound_of(found)[round(3.5 * SOUND_RATE_HZ) :][:500].tobytes()]
    times_s = [report.preview for report in reports]
    assert times_s == sorted(times_s)
    assert times_s[0] == pytest.approx(3.5, abs=0.4)
    assert not device.running
