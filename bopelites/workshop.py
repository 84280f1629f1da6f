"""Checks for the functions that a reader of the book writes, and a race for a reader's rule."""

from .teaching.workshop.racing import race
from .teaching.workshop.session import Workshop

__all__ = ["Workshop", "race"]
