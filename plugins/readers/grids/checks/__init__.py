"""Checks on the values of a simulation.

Each check is shown the blocks as they pass, through `see`. It refuses or warns in `conclude`, after the last block.
"""
