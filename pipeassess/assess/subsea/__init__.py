"""Collapse and buckle propagation under the pressure of the sea."""
