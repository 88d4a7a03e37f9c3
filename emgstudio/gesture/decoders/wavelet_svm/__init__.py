"""Wavelet marginals and a linear SVM (Lucas et al. 2008)."""
