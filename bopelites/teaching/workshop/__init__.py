"""Checks for the functions that a reader writes in chapter 9. They need only the core."""
