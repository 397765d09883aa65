"""Levee failure mechanisms, one plugin a package, and in the modules beside them what they all share.

The shared modules hold the input and output of a fragility curve, its integration, proven strength and the figures.
"""

# Raise it when the same input gives another answer. The results of the plugins that run this package then turn stale.
__version__ = "1.1.0"
