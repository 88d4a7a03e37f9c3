"""The settings of a needle analysis. The numbers are those of Kaur, Arora and Jain, where they give one."""

from dataclasses import dataclass

from emgstudio.needle.methods import CLUSTERINGS, DETECTORS
from emgstudio.settings import Settings, setting

DEFAULT_LOW_PASS_HZ = 8000.0


@dataclass(frozen=True, kw_only=True)
class NeedleSettings(Settings):
    """How needle EMG is filtered and decomposed. The numbers are those of Kaur, Arora and Jain, where they give one.

    Parameters
    ----------
    detector
        What finds the candidate MUAPs: ``"peak"``, ``"extraction-points"`` or ``"wavelet"``.
    clustering
        ``"templates"`` resolves superpositions. ``"euclidean"`` is the published method, which drops them.
    high_pass_hz
        The lower edge of the band, in hertz.
    low_pass_hz
        The upper edge, in hertz. None means 8000 where the sampling rate allows it.
    hum
        The mains frequency to remove: ``"auto"``, ``"50"``, ``"60"`` or ``"off"``.
    peak_threshold_uv
        The peak detector's threshold, in microvolts. None follows the signal's size.
    extraction_threshold_uv
        The level within which the extraction-points detector takes the signal for quiet, in microvolts.
    wavelet_threshold_uv
        The wavelet detector's threshold, in microvolts.
    extraction_quiet_s
        How long a quiet stretch must be to part two MUAPs, in seconds.
    window_s
        The stretch that holds one peak candidate, and that Euclidean clustering compares, in seconds.
    group_threshold
        How unlike a Euclidean cluster's average a MUAP may be and still join it, as a share of its energy.
    merge_threshold
        The same limit for merging two such clusters.
    """

    detector: str = setting(
        DETECTORS.default, "Detector", "Whose candidates the sorting starts from.", choices=tuple(DETECTORS)
    )
    clustering: str = setting(
        CLUSTERINGS.default,
        "Clustering",
        "Template fitting resolves overlaps. Euclidean clustering is the published method, which drops them.",
        choices=tuple(CLUSTERINGS),
        advanced=True,
    )
    high_pass_hz: float = setting(
        3.0,
        "High-pass",
        "Slower waves are removed. Higher values sharpen potentials, and deform them.",
        limits=(1, 5000),
    )
    low_pass_hz: float | None = setting(
        None,
        "Low-pass",
        "Faster waves are removed. Automatic means 8000 Hz where the sampling rate allows it.",
        limits=(100, 50_000),
        none_means="automatic",
        advanced=True,
    )
    hum: str = setting(
        "auto",
        "Mains hum",
        "The mains frequency in hertz. Each of its harmonics that stands out is removed.",
        choices=("auto", "50", "60", "off"),
    )
    peak_threshold_uv: float | None = setting(
        None,
        "Peak threshold",
        "Peak detector: the height that a peak must pass. Automatic follows the signal's size.",
        limits=(1, 50_000),
        none_means="automatic",
    )
    extraction_threshold_uv: float = setting(
        40.0,
        "Extraction threshold",
        "Extraction-points detector: the signal is quiet within this.",
        limits=(1, 50_000),
    )
    wavelet_threshold_uv: float = setting(
        50.0, "Wavelet threshold", "Wavelet detector: the size that the details must pass.", limits=(1, 50_000)
    )
    extraction_quiet_s: float = setting(
        0.003,
        "Extraction gap",
        "Extraction-points detector: how long a quiet stretch must be to part two potentials.",
        limits=(0.0005, 0.05),
        advanced=True,
    )
    window_s: float = setting(
        0.006,
        "Window",
        "The peak detector finds one candidate in this stretch, and Euclidean clustering compares it.",
        limits=(0.001, 0.05),
        advanced=True,
    )
    group_threshold: float = setting(
        0.3,
        "Grouping limit",
        "Euclidean clustering: how unlike a cluster's average a potential may be, and still join it.",
        limits=(0.01, 2),
        advanced=True,
    )
    merge_threshold: float = setting(
        0.35,
        "Merging limit",
        "Euclidean clustering: how unlike two clusters' averages may be, and still be merged.",
        limits=(0, 2),
        advanced=True,
    )
