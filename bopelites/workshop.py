"""Checks for the functions that a reader writes in the chapter "Build it yourself"."""

from .teaching.workshop.session import Workshop

__all__ = ["Workshop"]
