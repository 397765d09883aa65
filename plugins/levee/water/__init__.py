"""The statistics of the water level against a levee, which mechanisms and risk calculators share."""

# Raise it when the same input gives another answer. The results of the plugins that run this package then turn stale.
# It stands apart from that of `plugins.levee`, since most of those plugins use no cross-section.
__version__ = "1.0.0"
