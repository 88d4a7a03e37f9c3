"""How well a decoder does on signal that it never saw: for one subject, for a cohort, and trial by trial."""
