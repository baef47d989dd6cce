"""Rain: curves, storms and gauges."""
