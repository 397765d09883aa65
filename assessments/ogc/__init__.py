"""OGC API Features (parts 1 and 2): the register and its current results, for a GIS.

The layers are listed in `purpose_built`, which alone names plugins and their fields.
"""
