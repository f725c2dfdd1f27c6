"""Two pig runs, or a run and its digs, set side by side."""
