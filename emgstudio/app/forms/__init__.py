"""Dialogs that edit settings."""
