"""Probability of failure: distributions, limit states and solvers, kept apart."""
