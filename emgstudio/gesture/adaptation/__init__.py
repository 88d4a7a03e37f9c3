"""Fitting a trained decoder to a new user, with or without labels."""
