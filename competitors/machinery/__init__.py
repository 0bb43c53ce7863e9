"""Algorithms that measures share."""
