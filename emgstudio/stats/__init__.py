"""The statistics that both analyses judge their classifiers by: confusion, intervals, ROC and calibration."""
