"""Mean and low flows, the coastal marsh and the water law."""
