"""Regions fitted to stations."""
