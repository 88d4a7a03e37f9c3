"""The Review panel is where a clinician judges and corrects the motor units."""
