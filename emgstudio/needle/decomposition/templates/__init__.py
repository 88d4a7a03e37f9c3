"""Template fitting: the signal as a sum of repeating shapes. docs/decomposition.md describes the method."""
