"""The notes of culverts."""
