"""Users' files, read into arrays and records. A reader refuses what is ambiguous, and names the place and the cause.

Imports point down this list, and not between packages on one line:

    deliveries      which files and facts belong to which scenario of a delivery
    levees, damage  sections, profiles, soils, water levels and fragility curves; depth-damage tables
    vector, grids   layers of features; rasters and flood simulations
    core            text, numbers, tables, zips, units, coordinates and limits
"""

# Raise it when the same input gives another answer. The results of the plugins that run this package then turn stale.
__version__ = "1.1.0"
