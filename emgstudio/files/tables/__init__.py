"""Small CSV tables: manifests, reference limits, and exports of measures and answers."""
