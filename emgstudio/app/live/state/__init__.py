"""The decoder in use, its run, and its adaptation to a new user."""
