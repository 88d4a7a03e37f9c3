"""A module for each panel of the rail."""
