"""What every output shares: words, units, templates and the results folder."""
