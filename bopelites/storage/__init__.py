"""A study's plain records to a file and back, with the locks and merges of a shared file."""
