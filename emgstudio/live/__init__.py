"""A live run: the stream loop, and the consumers that record, cue, decode and watch its blocks."""
