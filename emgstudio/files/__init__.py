"""Reading recordings, manifests and annotations, and our own formats."""
