"""Normal, myopathic or neurogenic: from recordings to a profile of each, and from profiles to an answer."""
