"""The commands `needle`, `study` and `limits`."""
