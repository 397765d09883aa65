"""Grids in the formats that flood models write, read block by block in RD New."""
