"""The Segment panel shows the candidate MUAPs that each detector finds."""
