"""Surface EMG: from labelled trials to a gesture decoder with its honest error."""
