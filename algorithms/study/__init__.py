"""What ties the subjects together: one site, a batch, a road, a network, a split basin."""
