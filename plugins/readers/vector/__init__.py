"""Vector files as valid geometry in RD New, and the areas, breaches and neighbourhoods that they hold.

`geojson`, `geopackage` and `shapefile` each give a `Layer`. `vector_files` chooses among them, and `records` makes a
layer look like a table, so that a reader of one subject takes either.
"""
