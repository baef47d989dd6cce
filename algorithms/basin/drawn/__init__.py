"""Basins whose outline the user gives. See docs/own_basins.md."""

from .measure import drawn_basin, is_drawn

__all__ = ["drawn_basin", "is_drawn"]
