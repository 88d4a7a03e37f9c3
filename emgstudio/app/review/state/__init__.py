"""The examination, its active site, the selection in it, and its edits."""
