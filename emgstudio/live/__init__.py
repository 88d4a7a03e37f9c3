"""The stream loop, and what consumes its blocks."""
