"""A needle examination: the patient, muscles and sites, and the reference limits that they are compared with."""
