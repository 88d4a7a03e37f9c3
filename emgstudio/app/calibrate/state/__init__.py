"""The labelled trials, and the decoder that is calibrated on them."""
