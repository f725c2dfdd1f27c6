"""Screening dents and cracks. These estimates rank and escalate, and never clear anything."""
