"""Multiresolution muscle synergies and a multilayer perceptron (Ison and Artemiadis 2013)."""
