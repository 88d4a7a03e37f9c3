"""The classifiers that decoders end in, from features to calibrated scores."""
