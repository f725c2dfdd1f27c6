"""Aligning two runs' girth welds."""
