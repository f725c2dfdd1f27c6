"""The pipe at each place."""
