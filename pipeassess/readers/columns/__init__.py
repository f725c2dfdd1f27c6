"""A grid to named columns of values."""
