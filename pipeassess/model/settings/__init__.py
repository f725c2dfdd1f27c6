"""Every setting, and how each is checked."""
