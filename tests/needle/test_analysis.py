import dataclasses

import numpy as np
import pytest

from emgstudio import Cancelled, InputError, NeedleSettings, Progress, Recording, SettingError, analyse_needle


@pytest.mark.parametrize(
    ("samples", "message"), [(np.zeros(5000), "is flat"), ([np.nan] * 5000, "is flat"), ([1, 2, 3], "shorter than one")]
)
def test_an_unusable_recording_is_refused_by_its_cause(samples, message):
    with pytest.raises(InputError, match=message):
        analyse_needle(Recording(samples, 10_000, units=("uV",)))


@pytest.mark.parametrize("count", [61, 100, 400, 3000])
def test_a_very_short_recording_has_no_units_and_says_so(muscle, count):
    result = analyse_needle(dataclasses.replace(muscle.recording, samples=muscle.recording.samples[:, :count] / 1000))
    assert result.units == ()
    assert "No motor units" in result.warnings[-1]


def test_missing_samples_are_left_out_with_a_warning(muscle):
    samples = muscle.recording.samples.copy()
    samples[0, 10_000:15_000] = np.nan
    result = analyse_needle(dataclasses.replace(muscle.recording, samples=samples))
    firings_s = np.concatenate(list(result.firings_s.values()))
    assert not ((firings_s > 1) & (firings_s < 1.5)).any()
    assert all(np.isfinite(unit.template_uv).all() for unit in result.units)
    assert "lacks 5000" in result.warnings[0]


def test_a_second_channel_is_not_ignored_silently(muscle):
    both = Recording(muscle.recording.samples[[0, 0]], 10_000, units=("uV", "uV"))
    assert "only the first" in " ".join(analyse_needle(both).warnings)


def test_a_cancelled_analysis_stops(muscle):
    progress = Progress(lambda report: report.fraction > 0.35 and progress.cancel())
    with pytest.raises(Cancelled):
        analyse_needle(muscle.recording, progress=progress)


@pytest.mark.parametrize("values", [{"detector": "eye"}, {"window_s": 6}, {"high_pass_hz": None}])
def test_a_setting_out_of_range_is_named(values):
    with pytest.raises(SettingError, match=next(iter(values))):
        NeedleSettings(**values)
