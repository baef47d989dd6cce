"""The notes on low flows, the marsh and the water law."""
