"""What is wrong with a recording's channels, in words for the user."""

import numpy as np

from emgstudio.recording import Recording, Samples

_FEWEST_CLIPPED = 10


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
    warnings = []
    named = list(zip(recording.channel_names, recording.samples, strict=True))
    if flat := [name for name, channel in named if is_flat(channel)]:
        warnings.append(f"{recording.name} holds no signal on {', '.join(flat)} (flat). Check the electrodes.")
    if missing := sum(int(np.isnan(channel).sum()) for _, channel in named):
        warnings.append(
            f"{recording.name} lacks {missing} of its {recording.samples.size} samples (NaN). "
            "Analyses leave those stretches out, or bridge them if they are very short."
        )
    return tuple(warnings)
