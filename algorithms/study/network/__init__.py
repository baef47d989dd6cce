"""The flows of every reach of a river network."""
