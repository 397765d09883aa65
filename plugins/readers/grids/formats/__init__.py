"""The readers of the file formats, which each give a `GridFile`, and the writer of result grids.

A reader gives the values as the file stores them. `catalogue` then applies the unit and the coordinate system.
"""
