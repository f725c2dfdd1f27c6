"""Shared vocabulary: units, grades, settings, inputs, results and errors. Private."""
