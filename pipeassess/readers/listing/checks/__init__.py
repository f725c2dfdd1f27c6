"""Checks of a reading against what the listing says twice."""
