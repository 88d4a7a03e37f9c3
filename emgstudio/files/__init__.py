"""Reading and writing files. Nothing here analyses a signal."""
