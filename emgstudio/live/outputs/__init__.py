"""What leaves the program while it runs: datagrams and sound."""
