"""The tabs of Calibrate, and their plots."""
