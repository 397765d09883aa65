"""Tables and names from the guidelines that plugins and the portal share: the IPO classes and the mechanisms."""

# Raise it when the same input gives another answer. The results of the plugins that run this package then turn stale.
__version__ = "1.1.0"
