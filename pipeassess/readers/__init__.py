"""Files to Arrow tables in SI units. Private."""
