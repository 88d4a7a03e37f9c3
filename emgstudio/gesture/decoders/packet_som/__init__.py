"""Wavelet packets, PCA, self-organising maps and a multilayer perceptron (Chu, Moon and Mun 2005)."""
