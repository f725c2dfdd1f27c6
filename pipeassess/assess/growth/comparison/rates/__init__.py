"""Growth rates from pairs of noisy depths."""
