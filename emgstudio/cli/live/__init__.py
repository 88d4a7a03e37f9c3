"""The commands `devices`, `record` and `live`."""
