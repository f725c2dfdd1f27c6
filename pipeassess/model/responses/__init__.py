"""Response rules and the engineer's decisions, as data."""
