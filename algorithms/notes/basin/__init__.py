"""The maps of a basin."""
