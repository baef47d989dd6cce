"""Culverts."""
