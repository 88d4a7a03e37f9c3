"""The decoders, which learn gestures from windows of signal. Each has a folder with its own steps."""
