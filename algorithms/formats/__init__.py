"""Reading and writing rasters and tables."""
