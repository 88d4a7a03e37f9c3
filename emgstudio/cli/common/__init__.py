"""The options, the output and the examples that all commands share."""
