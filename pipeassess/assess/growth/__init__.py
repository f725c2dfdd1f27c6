"""Growth rates, and the life that they leave."""
