"""A delineated basin: its descriptors, its soils, and the site that the methods see."""
