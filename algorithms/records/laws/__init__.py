"""Probability laws fitted to annual values."""

from .fitting import LAWS, METHODS, Fit, fit

__all__ = ["LAWS", "METHODS", "Fit", "fit"]
