"""Reading conditions, saving results and exporting tables."""
