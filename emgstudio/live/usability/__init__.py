"""Tests of how well a subject can use a decoder."""
