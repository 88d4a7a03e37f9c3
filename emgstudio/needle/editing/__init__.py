"""A decomposition as a value, the clinician's edits to it, and the look-alikes and doubts that guide them."""
