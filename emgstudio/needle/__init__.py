"""Needle EMG: from a recording to motor units."""
