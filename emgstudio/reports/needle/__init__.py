"""A needle examination as JSON, in words, in figures and as a PDF."""
