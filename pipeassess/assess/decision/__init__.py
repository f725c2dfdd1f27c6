"""Pressures, lives and doubts to every status and the verdict."""
