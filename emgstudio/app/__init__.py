"""The window: a shell, a folder for each panel with its state, views and actions, and what the panels have in common."""
