"""The water balance of a coastal marsh with one drain."""
