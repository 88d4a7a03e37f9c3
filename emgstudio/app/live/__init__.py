"""The Live panel runs a decoder in real time."""
