"""What the panels share: state, widgets, plots, the hand and the theme."""
