"""What is wrong with a recording's channels, in words for the user."""

import numpy as np

from emgstudio.recording import MICROVOLTS_PER, Recording, Samples

_FEWEST_CLIPPED = 10
_PLAUSIBLE_UV = (0.5, 100_000.0)
_AMPLITUDE_SAMPLES = 20_000


def is_flat(channel: Samples) -> bool:
    """Whether no two known samples differ."""
    return not np.fmax.reduce(channel) > np.fmin.reduce(channel)


def is_clipped(channel: Samples) -> bool:
    """Whether samples pile up at an extreme, which far fewer samples come near. A baseline at an extreme is no pile."""
    low, high = np.fmin.reduce(channel), np.fmax.reduce(channel)
    for limit in (low, high):
        at_limit = int(np.count_nonzero(channel == limit))
        near = int(np.count_nonzero(np.abs(channel - limit) < 0.01 * (high - low))) - at_limit
        if max(_FEWEST_CLIPPED, near) <= at_limit < len(channel) / 5:
            return True
    return False


def quality_warnings(recording: Recording) -> tuple[str, ...]:
    """Of a recording that stays in its file, only the start is judged, and only by its amplitude."""
    if recording.is_stored:
        return amplitude_warnings(recording, recording.samples[:, :_AMPLITUDE_SAMPLES])
    samples = recording.samples
    missing = sum(int(np.isnan(channel).sum()) for channel in samples)
    return (*describe_losses(recording, samples, missing), *amplitude_warnings(recording, samples))


def describe_losses(recording: Recording, samples: Samples, missing: int) -> tuple[str, ...]:
    """`samples` need only hold each channel's extremes."""
    warnings = []
    if flat := [name for name, channel in zip(recording.channel_names, samples, strict=True) if is_flat(channel)]:
        warnings.append(f"{recording.name} holds no signal on {', '.join(flat)} (flat). Check the electrodes.")
    if missing:
        warnings.append(
            f"{recording.name} lacks {missing} of its {recording.samples.size} samples (NaN). "
            "Analyses leave those stretches out, or bridge them if they are very short."
        )
    return tuple(warnings)


def amplitude_warnings(recording: Recording, samples: Samples) -> tuple[str, ...]:
    """A wrong unit is off by a thousand, and so is an amplifier's gain that was left in."""
    reaches_uv = [
        float(np.ptp(np.quantile(known, [0.001, 0.999]))) / 2 * MICROVOLTS_PER[unit]
        for unit, channel in zip(
            recording.units, samples[:, :: 1 + samples.shape[1] // _AMPLITUDE_SAMPLES], strict=True
        )
        if unit in MICROVOLTS_PER and not is_flat(channel)
        for known in [channel[~np.isnan(channel)]]
    ]
    if not reaches_uv or _PLAUSIBLE_UV[0] <= (reach_uv := float(np.median(reaches_uv))) <= _PLAUSIBLE_UV[1]:
        return ()
    shown = f"{reach_uv:.2g} µV" if reach_uv < 1 else f"{reach_uv / 1e6:.2g} V"
    size, cause = ("small", "") if reach_uv < 1 else ("large", ", and whether the amplifier's gain is still in it")
    return (f"{recording.name} reaches {shown}, which is implausibly {size} for EMG. Check its unit{cause}.",)
