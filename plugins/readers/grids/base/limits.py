"""Bounds on what a grid may hold, all well above what provinces deliver. docs/formats/grids.md lists them."""

MOST_CELLS = 2_000_000_000
LONGEST_SIDE = 100_000
SMALLEST_CELL_M = 0.1
LARGEST_CELL_M = 10_000.0
MOST_BANDS = 256
# GDAL unpacks a whole tile or strip at a time.
LARGEST_TIFF_BLOCK_BYTES = 512 * 2**20
MOST_GRID_FILES = 2_000
# An incremental file changes cells in any order, so its grids are held in memory.
MOST_INCREMENTAL_CELLS = 50_000_000
MOST_TIME_STEPS = 20_000
MOST_SERIES_VALUES = 10_000_000_000
MOST_MESH_VALUES = 250_000_000
MOST_MESH_CELLS = 5_000_000
