"""The flood of a basin split into sub-basins."""
