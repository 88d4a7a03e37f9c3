"""One needle channel made ready for analysis: filtered, freed of mains hum, and whitened."""
