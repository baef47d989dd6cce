"""Rain over a basin, from gauges."""
