"""A candidate is all that lies between two quiet stretches of the high-passed signal."""

import numpy as np

from emgstudio.dsp.filters import band_pass, require_rate
from emgstudio.needle.detection.candidates import Detection, snap_to_peaks
from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.needle.settings import NeedleSettings

HIGH_PASS_HZ = 250.0


def detect(signal: NeedleSignal, settings: NeedleSettings) -> Detection:
    require_rate(signal.rate_hz, HIGH_PASS_HZ, "The extraction-points detector")
    sharp_uv = band_pass(signal.samples_uv, signal.rate_hz, HIGH_PASS_HZ, None)
    threshold_uv = settings.extraction_threshold_uv
    loud = np.flatnonzero(np.abs(sharp_uv) > threshold_uv)
    quiet = signal.to_samples(settings.extraction_quiet_s)
    beginnings = loud[np.diff(loud, prepend=-np.inf) > quiet]
    ends = loud[np.diff(loud, append=np.inf) > quiet] + 1
    places = [start + np.abs(sharp_uv[start:stop]).argmax() for start, stop in zip(beginnings, ends, strict=True)]
    return Detection(snap_to_peaks(signal, np.array(places, dtype=np.intp)), sharp_uv, (threshold_uv, -threshold_uv))
