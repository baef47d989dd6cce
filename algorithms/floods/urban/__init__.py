"""Floods of sewered urban basins."""
