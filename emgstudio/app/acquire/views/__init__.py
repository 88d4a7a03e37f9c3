"""The running stream, and the dialogs for devices and protocols."""
