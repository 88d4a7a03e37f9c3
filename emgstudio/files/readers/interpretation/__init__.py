"""Telling signals, times and labels apart, in formats that hold only named columns or arrays."""
