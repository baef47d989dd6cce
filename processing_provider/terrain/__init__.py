"""Algorithms on a DEM."""
