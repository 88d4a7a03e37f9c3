"""The command line. It works through the public API, and loads what is slow only when a command runs."""
