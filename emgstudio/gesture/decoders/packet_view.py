"""What a `packet-som` decoder has learned, in a form that can be drawn."""

from dataclasses import dataclass

from emgstudio.recording import Indices


@dataclass(frozen=True, eq=False)
class PacketView:
    tilings: Indices
    """``(channels, subbands)``: the level chosen for each equal subband, from 0 Hz up to half the rate."""
    maps: Indices
    """``(channels, rows, columns)``: the gesture that most often wins on or near each node, or -1."""

    def bands(self, channel: int) -> list[tuple[float, float, int]]:
        """Each chosen band's lower and upper edge, as shares of half the rate, and its level."""
        levels, bands, start = self.tilings[channel].tolist(), [], 0
        while start < len(levels):
            stop = start + (len(levels) >> levels[start])
            bands.append((start / len(levels), stop / len(levels), levels[start]))
            start = stop
        return bands
