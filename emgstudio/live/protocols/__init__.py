"""Guided recordings: what is asked of the subject, and the cues that ask it."""
