"""The detectors' traces, and what is shown while there are none."""
