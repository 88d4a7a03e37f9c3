"""The command line. A group module declares its options, and imports the core only when a command runs."""
