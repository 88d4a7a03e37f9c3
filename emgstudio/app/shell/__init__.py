"""The main window around the panels: its rail, menus, status bar and help."""
