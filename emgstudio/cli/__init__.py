"""The command line. It works through the public API, and imports anything else only when a command runs."""
