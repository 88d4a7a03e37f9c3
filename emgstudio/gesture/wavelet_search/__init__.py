"""Tuning the wavelet to one subject, after Lucas et al. (2008)."""
