"""Gauged records: their statistics, laws of frequency, extension, rating curves and stations."""
