"""The 3-D hand. NumPy draws it, so it needs no graphics card."""
