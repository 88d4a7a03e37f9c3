"""State that all panels share. Like all state, it holds no Qt and is touched on the GUI thread only."""
