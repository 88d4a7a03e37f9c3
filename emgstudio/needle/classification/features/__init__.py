"""What a classifier measures in one needle recording."""
