"""Local individual risk (LIR) of an area."""
