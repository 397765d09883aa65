"""Audit bundles: a result with all that it was made from, as one zip that can be checked without the portal."""
