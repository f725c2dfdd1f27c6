"""An Assessment to files and the terminal. Private."""
