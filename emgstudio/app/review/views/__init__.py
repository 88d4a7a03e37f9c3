"""Views of the motor units, which all follow one selection."""
