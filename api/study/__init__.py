"""A whole study: of one site, a road or a network; or one of its methods."""
