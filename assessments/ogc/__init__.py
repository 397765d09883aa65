"""OGC API Features (parts 1 and 2): the register and its current results, for a GIS."""
