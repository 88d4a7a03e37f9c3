"""The window: its shell, a folder for each panel's state, views and actions, and what the panels share."""
