"""Algorithms that start from a DEM and outlets."""
