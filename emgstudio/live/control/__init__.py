"""From blocks of signal to decisions, and from those to what a hand is told to do."""
