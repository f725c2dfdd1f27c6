"""Anomalies placed, sized and repaired."""
