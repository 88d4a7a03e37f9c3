"""What the window holds and does, without Qt. It is touched on the GUI thread only."""
