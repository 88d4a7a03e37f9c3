"""The Report panel compares, classifies and prints a needle examination."""
