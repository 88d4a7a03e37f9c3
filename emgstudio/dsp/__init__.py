"""Signal processing that needle and gesture work share."""
