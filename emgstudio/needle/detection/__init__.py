"""Detecting candidate MUAPs, with the three detectors of Kaur, Arora and Jain."""
