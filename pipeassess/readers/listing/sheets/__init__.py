"""From the sheets of a file to the rows of one run."""
