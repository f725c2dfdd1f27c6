"""What the cells of a column say: numbers, depths, clock positions, coordinates and pipe data."""
