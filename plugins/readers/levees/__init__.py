"""Files about levees: sections, cross-sections, slopes, soils, water levels and fragility curves.

Each format has a module, and D-Stability's .stix has a package. Levels come out in metres above NAP.
"""
