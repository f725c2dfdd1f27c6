"""File forms: any source to grids of text."""
