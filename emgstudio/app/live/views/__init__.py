"""A decoder at work, and the dialogs for poses, tests and UDP."""
