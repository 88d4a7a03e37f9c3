"""The Acquire panel records a signal, or opens one."""
