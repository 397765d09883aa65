"""Flood simulations that are delivered together: by the national sheet with its zip, or as loose files.

These modules say which files and facts belong to which scenario. The package `grids` reads the files themselves.
"""
