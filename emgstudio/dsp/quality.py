"""What is wrong with a recording's channels, in words for the user."""

import numpy as np

from emgstudio.recording import Recording, Samples


def is_flat(channel: Samples) -> bool:
    """Whether no two known samples differ."""
    return not np.fmax.reduce(channel) > np.fmin.reduce(channel)


def quality_warnings(recording: Recording) -> tuple[str, ...]:
    warnings = []
    named = list(zip(recording.channel_names, recording.samples, strict=True))
    if flat := [name for name, channel in named if is_flat(channel)]:
        warnings.append(f"{recording.name} holds no signal on {', '.join(flat)} (flat). Check the electrodes.")
    if missing := sum(int(np.isnan(channel).sum()) for _, channel in named):
        warnings.append(
            f"{recording.name} lacks {missing} of its {recording.samples.size} samples (NaN). "
            "Analyses leave those stretches out."
        )
    return tuple(warnings)
