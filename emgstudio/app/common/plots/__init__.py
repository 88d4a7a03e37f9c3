"""Plots that the panels share."""
