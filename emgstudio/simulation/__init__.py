"""Simulated EMG with known truth, for the demo and the tests."""
