"""Where roads cross streams, and the culverts under them."""
