"""Grids in the formats that flood models write, read block by block in RD New.

From the top down:

- `inspection` reads a whole simulation for the register, and `flood` passes its blocks to a calculation.
- `layer_search` finds a simulation's `layers` among its files, and `unread` names what is passed over.
- `catalogue` opens a file in any format.
- `checks` judges the values, `formats` reads the files, and `zones` lays polygons on the cells.
- `simulation` holds the models that name a simulation's files, and `breaches` the distances to a breach.
- `base` holds what all of these share.

The web server imports `simulation`, `breaches`, `formats.tags` and `base.names`. Those must not load rasterio, Numba
or SciPy, so no `__init__` in this package imports anything.
"""
