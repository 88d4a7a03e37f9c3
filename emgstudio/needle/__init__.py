"""Needle EMG: from a recording to motor units, their MUAPs (motor unit action potentials), and an examination."""
