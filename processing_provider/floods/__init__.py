"""Floods, method by method."""
