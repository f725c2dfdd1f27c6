"""Response rules: which each feature meets, by when to respond, and what pressure to hold meanwhile."""
