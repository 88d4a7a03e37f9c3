"""The report with its reference limits, and the classifier in use."""
