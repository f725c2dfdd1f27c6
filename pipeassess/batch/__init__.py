"""Unattended assessment of a folder of listings. Private."""
