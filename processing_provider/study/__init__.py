"""Algorithms that study basins, a road or a river network."""
