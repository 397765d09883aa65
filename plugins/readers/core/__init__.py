"""What every reader needs, whatever its subject: text, numbers, tables, zips, units, coordinates and limits.

This is the lowest package of the readers. It knows formats, and nothing of what a file describes.
"""
