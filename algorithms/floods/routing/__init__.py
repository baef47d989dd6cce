"""Travel times, reservoirs, and routing along rivers."""
