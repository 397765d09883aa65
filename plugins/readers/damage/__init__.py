"""Depth-damage tables: for each land use, the damage in euro per m² against the water depth.

`damage_table.read_damage_table` recognises the layout. Each layout has a module of its own.
"""
