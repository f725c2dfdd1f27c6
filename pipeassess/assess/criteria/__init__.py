"""Failure criteria: one module for each standard, and one registry."""
