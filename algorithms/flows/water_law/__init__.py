"""The checks of the French water law."""
