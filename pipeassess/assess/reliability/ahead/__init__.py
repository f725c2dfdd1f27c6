"""Failure in the years ahead, given that the line has survived until then."""
