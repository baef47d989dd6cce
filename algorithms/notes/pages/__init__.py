"""Blocks, plots and pages, with no hydrology."""
