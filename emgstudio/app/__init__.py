"""The window. `state` holds what is open and starts the work; panels only show it."""
