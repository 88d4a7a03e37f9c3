"""A decoder's results as JSON, in words, in figures and as a PDF or a table."""
