"""One defect, with its working."""
