"""From a service's tiles to one DEM. See docs/download.md."""
