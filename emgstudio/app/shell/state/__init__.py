"""The state of all panels together, and what is remembered of it between runs."""
