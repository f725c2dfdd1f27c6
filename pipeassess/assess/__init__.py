"""A listing and settings to an Assessment; no files, no printing. Private."""
