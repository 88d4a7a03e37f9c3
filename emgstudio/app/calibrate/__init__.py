"""The Calibrate panel tunes a gesture decoder to a subject."""
