"""The command `gesture`."""
