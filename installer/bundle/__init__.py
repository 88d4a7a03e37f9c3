"""The self-contained program. `start.py --bundle` runs this package in `.venv`."""
