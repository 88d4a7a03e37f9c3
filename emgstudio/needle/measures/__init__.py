"""The measures of a motor unit: its averaged MUAP, its firing train, and turns and amplitude."""
