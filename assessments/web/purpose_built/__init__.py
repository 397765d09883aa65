"""Pages and maps that are built for particular plugins: the overview, an area, its levees, a scenario and a section.

These may name a plugin, its fields and its figures. The rest of the portal may not, and works from declarations alone.
"""
